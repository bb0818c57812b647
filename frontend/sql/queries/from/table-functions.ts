import type { Node, RangeFunction } from 'libpg-query';
import { foldName } from '../../../../ir/catalog.ts';
import { exactLiteral, ref } from '../../../../ir/expressions/build.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { fieldAt, fieldsOf } from '../../../../ir/functions/nested/build.ts';
import { plus } from '../../../../ir/functions/scalar/arithmetic.ts';
import { integerLiteral } from '../../../../ir/functions/typing/constants.ts';
import { singleRow } from '../../../../ir/plans/build.ts';
import { BIGINT } from '../../../../ir/types.ts';
import type { BindContext } from '../../context.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { builtInName, findFunction } from '../../names/built-ins.ts';
import { EMPTY_SCOPE, explicitFields, type ScopeField, scopeOf } from '../../names/scope.ts';
import { toQuery } from '../../plans/output.ts';
import { Repetition } from '../../plans/repetition.ts';
import { bodyIf, itemsOf, placeOf } from '../../syntax/nodes.ts';
import { refuseRest, unsupported } from '../../syntax/refusals.ts';
import { bindStorageListing } from '../introspection/storage-listing.ts';
import { defaultName } from '../select-list/column-names.ts';
import { bindFileFunction } from './file-functions.ts';
import { aliased, type FromItem } from './from-item.ts';

/** In FROM, `unnest(a, b)` has a column for each list. */
function callsIn(node: Node): Node[] {
  const call = bodyIf('FuncCall', node);
  const args = call && builtInName(call.funcname) === 'unnest' ? (call.args ?? []) : [];
  const hasSeveral = args.length > 1 && !args.some((arg) => 'NamedArgExpr' in arg);
  return hasSeveral ? args.map((arg) => ({ FuncCall: { ...call, args: [arg] } })) : [node];
}

/** A function's rows; one row if it is a scalar function. Its column is named after its alias. */
export function bindFunction(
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
  const [columns, [value]] = [findFunction(called, functions)?.columns, results];
  if (!columns) return results.map((each) => ({ name, value: each, otherName: called }));
  if (columns.length === 1)
    return [{ name: columns[0], value }, ...(foldName(name) === columns[0] ? [] : [{ name, value, isImplicit: true }])];
  return fieldsOf(value).map((field, at) => ({
    name: field.name,
    value: fieldAt(value, at),
    isImplicit: !columns.includes(field.name),
  }));
}
