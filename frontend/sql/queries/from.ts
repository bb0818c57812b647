import type { JoinExpr, Node, RangeFunction, RangeSubselect } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { exactLiteral, ref } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { fieldAt, fieldsOf } from '../../../ir/functions/nested/build.ts';
import { FUNCTIONS } from '../../../ir/functions/registry.ts';
import { plus } from '../../../ir/functions/scalar/arithmetic.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import { filter, join, singleRow } from '../../../ir/plans/build.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { bindTest } from '../expressions/logic.ts';
import { LEVELS_PER_QUERY } from '../limits.ts';
import { builtInName } from '../names/built-ins.ts';
import { EMPTY_SCOPE, explicitFields, mergeScopes, type ScopeField, scopeOf } from '../names/scope.ts';
import { toQuery, toResult } from '../plans/output.ts';
import { Repetition } from '../plans/repetition.ts';
import type { Pivot, Unpivot } from '../syntax/extensions.ts';
import { bodyIf, bodyOf, dispatch, type Handlers, itemsOf, placeOf, present, queryIn } from '../syntax/nodes.ts';
import { refuseRest, unsupported } from '../syntax/refusals.ts';
import type { Located } from '../syntax/source-text.ts';
import { defaultName } from './column-names.ts';
import { describe } from './describe.ts';
import { bindFileFunction } from './file-functions.ts';
import { aliased, type FromItem, itemOf } from './from-item.ts';
import { bindJoin } from './joins.ts';
import { bindPivot } from './pivot.ts';
import { sampled } from './samples.ts';
import { bindStorageListing } from './storage-listing.ts';
import { summarize } from './summarize.ts';
import { bindRelation } from './tables.ts';
import { bindUnpivot } from './unpivot.ts';

/** The context of a FROM item, and the one for a LATERAL item, which also sees the items to its left. */
interface FromContexts {
  readonly context: BindContext;
  readonly lateral: BindContext;
}

const seeing = ({ scope }: FromItem, { context, lateral }: FromContexts): FromContexts => ({
  context,
  lateral: { ...context, outer: binderFor(lateral, scope, 'FROM') },
});

const BINDERS: Handlers<FromContexts, FromItem> = {
  Describe: ({ query }, { context }) => itemOf(describe(toResult(context.bindQuery(queryIn(query), context)))),
  JoinExpr: bindJoinTree,
  Pivot: (node, surroundings) => reshaped(node, bindPivot, surroundings),
  RangeFunction: (range, { lateral }) => bindFunction(range, lateral),
  RangeSubselect: bindSubselect,
  Sample(sample, surroundings) {
    const { plan, scope } = dispatch(BINDERS, sample.relation, surroundings);
    return aliased({ plan: sampled(plan, sample, surroundings.context), scope }, sample.alias, surroundings.context);
  },
  RangeVar: (range, { context }) =>
    context.text.at(range, () => aliased(bindRelation(range, context), range.alias, context)),
  Summarize: ({ query }, { context }) =>
    itemOf(summarize(toResult(context.bindQuery(queryIn(query), context)), context)),
  Unpivot: (node, surroundings) => reshaped(node, bindUnpivot, surroundings),
};

/** The cross product of a FROM clause's items. Those of UPDATE and DELETE come after the table that is changed. */
export function bindFrom(clause: readonly Node[] | undefined, context: BindContext, first?: FromItem): FromItem {
  const surroundings = { context, lateral: context };
  let left = first;
  for (const node of clause ?? []) {
    const right = dispatch(BINDERS, node, left ? seeing(left, surroundings) : surroundings);
    left = left
      ? { plan: join('inner', left.plan, right.plan, []), scope: mergeScopes(left.scope, right.scope) }
      : right;
  }
  return left ?? { plan: singleRow(), scope: EMPTY_SCOPE };
}

export function bindWhere(clause: Node | undefined, { plan, scope }: FromItem, context: BindContext): FromItem {
  const binder = binderFor(context, scope, 'WHERE');
  const tests = clause ? [bindTest(clause, binder)] : [];
  return { plan: filter(binder.steps.applyTo(plan), tests), scope };
}

function bindJoinTree(node: JoinExpr, surroundings: FromContexts): FromItem {
  const { context } = surroundings;
  context.nesting.enter();
  const left = dispatch(BINDERS, present(node.larg), surroundings);
  // The right item may read the left only where each of its rows in the result belongs to a left row.
  const keepsRight = node.jointype === 'JOIN_RIGHT' || node.jointype === 'JOIN_FULL';
  const right = dispatch(BINDERS, present(node.rarg), keepsRight ? surroundings : seeing(left, surroundings));
  context.nesting.leave();
  return aliased(bindJoin(node, left, right, context), node.alias, context);
}

function reshaped<Shape extends Located & (Pivot | Unpivot)>(
  node: Shape,
  reshape: (node: Shape, rows: FromItem, context: BindContext) => Query,
  surroundings: FromContexts,
): FromItem {
  const { context } = surroundings;
  context.nesting.enter(LEVELS_PER_QUERY);
  const rows = dispatch(BINDERS, node.relation, surroundings);
  context.nesting.leave(LEVELS_PER_QUERY);
  return aliased(itemOf(context.text.at(node, () => reshape(node, rows, context))), node.alias, context);
}

function bindSubselect(
  { subquery, alias, lateral: isLateral }: RangeSubselect,
  { context, lateral }: FromContexts,
): FromItem {
  const query = toQuery(context.bindQuery(bodyOf('SelectStmt', subquery), isLateral ? lateral : context));
  return aliased(itemOf(query), alias, context);
}

/** In FROM, `unnest(a, b)` has a column for each list. */
function callsIn(node: Node): Node[] {
  const call = bodyIf('FuncCall', node);
  const args = call && builtInName(call.funcname) === 'unnest' ? (call.args ?? []) : [];
  const hasSeveral = args.length > 1 && !args.some((arg) => 'NamedArgExpr' in arg);
  return hasSeveral ? args.map((arg) => ({ FuncCall: { ...call, args: [arg] } })) : [node];
}

/** A function's rows; one row if it is a scalar function. Its column is named after its alias. */
function bindFunction(
  { functions = [], ordinality, alias, lateral: _, ...rest }: RangeFunction,
  context: BindContext,
): FromItem {
  refuseRest(rest);
  const [call] = itemsOf(functions[0]);
  const table = bindFileFunction(call, context) ?? bindStorageListing(call, context);
  if (table && ordinality) throw unsupported('WITH ORDINALITY on a file or on sinter_storage');
  if (table) return aliased(table, alias, context);
  const repetition = new Repetition();
  const binder = binderFor(context, EMPTY_SCOPE, 'FROM', { repeat: repetition.repeat });
  const results = binder.bindAll(callsIn(call));
  const name = alias?.aliasname ? context.text.spelling(alias.aliasname, placeOf(call)) : defaultName(call, binder);
  const columns = columnsOf(call, results, name, context);
  if (ordinality) {
    const value = plus(repetition.isNeeded ? ref(repetition.index) : exactLiteral(BIGINT, 0), integerLiteral(1));
    columns.splice(explicitFields(columns).length, 0, { name: 'ordinality', value });
  }
  const plan = repetition.applyTo(binder.steps.applyTo(singleRow()));
  const query = toQuery({ plan, values: columns.map(({ value }) => value), names: columns.map((each) => each.name) });
  const fields = columns.map((column, at) => ({ ...column, value: ref(query.columns[at]) }));
  return aliased({ plan: query.plan, scope: scopeOf({ name, fields }) }, alias, context);
}

/** A function may name its columns. The name of the FROM item then still stands for a single one. */
function columnsOf(node: Node, results: readonly Expr[], name: string, { functions }: BindContext): ScopeField[] {
  const call = bodyIf('FuncCall', node);
  const called = call ? builtInName(call.funcname) : '';
  const [columns, [value]] = [(functions.get(called) ?? FUNCTIONS.get(called))?.columns, results];
  if (!columns) return results.map((each) => ({ name, value: each }));
  if (columns.length === 1)
    return [{ name: columns[0], value }, ...(foldName(name) === columns[0] ? [] : [{ name, value, isImplicit: true }])];
  return fieldsOf(value).map((field, at) => ({
    name: field.name,
    value: fieldAt(value, at),
    isImplicit: !columns.includes(field.name),
  }));
}
