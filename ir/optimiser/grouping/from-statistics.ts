import { withoutConversion } from '../../expressions/simplify.ts';
import { COUNT, MAX, MIN } from '../../functions/aggregate/accumulators.ts';
import { hasComparisonKey } from '../../functions/typing/type-classes.ts';
import { type Aggregation, stateColumns } from '../../plans/aggregation.ts';
import { splitAggregate } from '../../plans/partial-aggregation.ts';
import type { AggregateNode, Plan, Scan, Values } from '../../plans/plan.ts';
import { copyRelation } from '../../plans/rename.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { exactScalar } from '../../scalar.ts';
import type { Measure, TableSummary } from '../../sources/statistics.ts';
import { exactRowCountOf, type TableSource } from '../../sources/table-source.ts';
import { familyOf } from '../../types.ts';

/**
 * Takes the counts, minima and maxima of a whole table from its statistics. Row groups whose statistics do not give
 * all of them exactly are scanned, and the two results are merged.
 */
export const answerFromStatistics = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'aggregate' && answered(node)) || node);

function answered(aggregate: AggregateNode): Plan | undefined {
  const { input, keys, aggregations } = aggregate;
  if (keys.length > 0 || input.kind !== 'scan' || input.table.isUncounted) return undefined;
  const measures = aggregations.map((aggregation) => measureOf(aggregation, input));
  const summary = measures.every((measure) => measure !== undefined) && summaryOf(input.table, measures);
  if (!summary) return undefined;
  const columns = stateColumns(aggregations);
  const row = summary.values.map((value, at) => {
    const { type } = columns[at];
    return value !== null && familyOf(type) === 'exact' ? exactScalar(type, BigInt(value)) : value;
  });
  if (!summary.rest) return { kind: 'values', columns, rows: [row] };

  const { partial, final } = splitAggregate({ ...aggregate, input: { ...input, table: summary.rest } });
  const states = stateColumns(partial.aggregations);
  const known: Values = { kind: 'values', columns: states.map((column) => ({ ...column })), rows: [row] };
  const inputs = [{ plan: known, columns: known.columns }, copyRelation({ plan: partial, columns: states })];
  return final({ kind: 'union', inputs, columns: states });
}

const summaryOf = (table: TableSource, measures: readonly Measure[]): TableSummary | undefined =>
  table.summary?.(measures) ??
  (measures.every(({ column }) => column === undefined)
    ? { values: measures.map(() => exactRowCountOf(table)) }
    : undefined);

function measureOf({ accumulator, args, columns: [{ type }] }: Aggregation, { columns }: Scan): Measure | undefined {
  const kind = accumulator === COUNT ? 'count' : accumulator === MIN ? 'min' : accumulator === MAX ? 'max' : undefined;
  if (!kind || (kind !== 'count' && hasComparisonKey(type))) return undefined;
  if (args.length === 0 || (kind === 'count' && args[0].kind === 'literal' && args[0].value !== null)) return { kind };
  const operand = withoutConversion(args[0]);
  const scanned = columns.find(({ column }) => operand.kind === 'column' && operand.column === column);
  return scanned && { kind, column: scanned.index };
}
