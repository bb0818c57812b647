import { withoutConversion } from '../../expressions/simplify.ts';
import { COUNT, MAX, MIN } from '../../functions/aggregate/accumulators.ts';
import { hasComparisonKey } from '../../functions/typing/type-classes.ts';
import { type Aggregation, stateColumns } from '../../plans/aggregation.ts';
import type { AggregateNode, Plan, Scan } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { exactScalar, type Scalar } from '../../scalar.ts';
import { familyOf } from '../../types.ts';

/** Takes the counts, minima and maxima of a whole table from its statistics, where those give all of them exactly. */
export const answerFromStatistics = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'aggregate' && answered(node)) || node);

function answered({ input, keys, aggregations }: AggregateNode): Plan | undefined {
  if (keys.length > 0 || input.kind !== 'scan' || input.table.isUncounted) return undefined;
  const row = aggregations.map((aggregation) => stateOf(aggregation, input));
  if (!row.every((value) => value !== undefined)) return undefined;
  return { kind: 'values', columns: stateColumns(aggregations), rows: [row] };
}

function stateOf(
  { accumulator, args, columns: [{ type }] }: Aggregation,
  { table, columns }: Scan,
): Scalar | undefined {
  if (accumulator !== COUNT && accumulator !== MIN && accumulator !== MAX) return undefined;
  if (args.length === 0 || (accumulator === COUNT && args[0].kind === 'literal' && args[0].value !== null))
    return exactScalar(type, table.rowCount);
  const operand = withoutConversion(args[0]);
  const scanned = columns.find(({ column }) => operand.kind === 'column' && operand.column === column);
  const summary = scanned && table.summary?.(scanned.index);
  if (!summary) return undefined;
  if (accumulator === COUNT) return exactScalar(type, summary.count);
  if (familyOf(type) !== 'exact' || hasComparisonKey(type)) return undefined;
  if (summary.count === 0) return null;
  return summary.range && exactScalar(type, accumulator === MIN ? summary.range.min : summary.range.max);
}
