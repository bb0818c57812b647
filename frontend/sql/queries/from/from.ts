import type { JoinExpr, Node, RangeSubselect } from 'libpg-query';
import { SinterError } from '../../../../ir/errors.ts';
import { filter, join, singleRow } from '../../../../ir/plans/build.ts';
import type { Query } from '../../../../ir/plans/plan.ts';
import type { BindContext } from '../../context.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { bindTest } from '../../expressions/logic.ts';
import { LEVELS_PER_QUERY } from '../../limits.ts';
import { EMPTY_SCOPE, mergeScopes } from '../../names/scope.ts';
import { toQuery, toResult } from '../../plans/output.ts';
import type { Pivot, Unpivot } from '../../syntax/extensions.ts';
import { bodyOf, dispatch, type Handlers, present, queryIn } from '../../syntax/nodes.ts';
import type { Located } from '../../syntax/source-text.ts';
import { describe } from '../introspection/describe.ts';
import { summarize } from '../introspection/summarize.ts';
import { aliased, type FromItem, itemOf, withOtherNames } from './from-item.ts';
import { bindJoin } from './joins.ts';
import { bindPivot } from './pivot.ts';
import { sampled } from './samples.ts';
import { bindFunction } from './table-functions.ts';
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

const isUnknownName = (error: unknown): boolean =>
  error instanceof SinterError && (error.code === 'UNDEFINED_COLUMN' || error.message.startsWith('FROM item'));

function bindSubselect(
  { subquery, alias, lateral: isLateral }: RangeSubselect,
  { context, lateral }: FromContexts,
): FromItem {
  const select = bodyOf('SelectStmt', subquery);
  const bindIn = (surrounding: BindContext) => itemOf(toQuery(context.bindQuery(select, surrounding)));
  // As in DuckDB, LATERAL may be left out. A name of an outer query still comes first, as it does in PostgreSQL.
  const item =
    isLateral || lateral === context
      ? bindIn(lateral)
      : (context.nesting.attempt(() => bindIn(context), isUnknownName) ?? bindIn(lateral));
  return aliased(select.valuesLists ? withOtherNames(item, alias, (i) => `col${i}`) : item, alias, context);
}
