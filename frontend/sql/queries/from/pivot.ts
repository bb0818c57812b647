import { and, caseOf, isNull, onlyIf, ref, TRUE } from '../../../../ir/expressions/build.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { FIRST } from '../../../../ir/functions/aggregate/accumulators.ts';
import { compareValues } from '../../../../ir/functions/typing/comparison.ts';
import { join, restated } from '../../../../ir/plans/build.ts';
import type { Query, Relation } from '../../../../ir/plans/plan.ts';
import { isSingleRow } from '../../../../ir/plans/properties.ts';
import { copyRelation } from '../../../../ir/plans/rename.ts';
import { outputColumns } from '../../../../ir/plans/traverse.ts';
import type { BindContext } from '../../context.ts';
import { fieldsReadBy } from '../../expressions/columns.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { checkLimit } from '../../limits.ts';
import { explicitFields, type SelectItem } from '../../names/scope.ts';
import { Aggregations } from '../../plans/aggregations.ts';
import { distinguished, toQuery } from '../../plans/output.ts';
import type { Pivot } from '../../syntax/extensions.ts';
import { callNode, integerNode } from '../../syntax/made-nodes.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import { bindClauses } from '../clauses.ts';
import { defaultName } from '../select-list/column-names.ts';
import type { FromItem } from './from-item.ts';
import { allHeadings, partsOf } from './pivot-headings.ts';

const COUNT_ROWS = { node: callNode('count'), name: undefined, text: 'count(*)' };

/** Aggregates the rows by some items, which come first in the result. */
function aggregated(
  from: FromItem,
  keys: readonly SelectItem[],
  aggregates: readonly SelectItem[],
  context: BindContext,
) {
  const groupClause = keys.map((_, i) => integerNode(i + 1));
  return toQuery(bindClauses({ groupClause }, from, [...keys, ...aggregates], context));
}

/** The aggregates of no rows, which fill the cells that have none: 0 for a count, and NULL for most others. */
function ofNoRows({ plan, scope }: FromItem, aggregates: readonly SelectItem[], context: BindContext): Relation {
  return copyRelation(
    aggregated({ plan: { kind: 'values', columns: outputColumns(plan), rows: [] }, scope }, [], aggregates, context),
  );
}

/**
 * Turns rows into columns, in two steps. The first groups by the groups and the keys, so each row is aggregated once,
 * however many columns there are. The second groups those *cells* by the groups alone, and puts each into its column.
 */
export function bindPivot(node: Pivot, from: FromItem, context: BindContext): Query {
  const binder = binderFor(context, from.scope, 'PIVOT');
  const written = node.aggregates.length === 0 && node.keys.length > 0 ? [COUNT_ROWS] : node.aggregates;
  const aggregates = written.map(({ node, name, text }) => ({ node, name: name ?? text }));
  const keys = node.keys.flatMap(({ key }) => partsOf(key)).map((key) => ({ node: key, name: 'key' }));
  const used = fieldsReadBy(
    [...keys, ...aggregates].map((item) => item.node),
    binder,
  );
  const groups: readonly SelectItem[] =
    node.groups?.map((group) => ({ node: group, name: defaultName(group, binder) })) ??
    explicitFields(from.scope.fields).filter((field) => keys.length > 0 && !used.includes(field));
  const cells = aggregated(from, [...groups, ...keys], aggregates, context);
  if (keys.length === 0) return cells;

  const headings = allHeadings(node.keys, from.plan, binder);
  checkLimit('columns', groups.length + headings.length * aggregates.length);
  const blank = ofNoRows(from, aggregates, context);
  if (!isSingleRow(blank.plan)) throw invalidQuery('PIVOT needs an aggregate');
  const cellKeys = cells.columns.slice(groups.length, -aggregates.length).map(ref);
  const results = cells.columns.slice(-aggregates.length).map(ref);
  const placed = new Aggregations();
  const values = headings.flatMap((heading) => {
    const isHere = and(cellKeys.map((key, i) => compareValues('same', key, heading.values[i])));
    const first = (value: Expr) => placed.add(FIRST, [onlyIf(isHere, value)])[0];
    return results.map((result, i) => caseOf([[isNull(first(TRUE)), ref(blank.columns[i])]], first(result)));
  });
  const needsSuffix = written.length > 1 || written[0].name !== undefined;
  const names = headings.flatMap(({ name }) => aggregates.map((each) => (needsSuffix ? `${name}_${each.name}` : name)));
  const groupKeys = cells.columns.slice(0, groups.length).map(restated);
  return toQuery({
    plan: join('inner', placed.over(cells.plan, groupKeys), blank.plan, []),
    values: [...groupKeys.map(({ column }) => ref(column)), ...values],
    names: distinguished([...groups.map(({ name }) => name), ...names]),
  });
}
