import { compare, ref } from '../../expressions/build.ts';
import type { Aggregation } from '../../plans/aggregation.ts';
import { definitionOf, join } from '../../plans/build.ts';
import type { Aggregate, Join, Plan } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { outputSet } from '../../plans/traverse.ts';
import { estimateRows } from '../cardinality.ts';
import { assuming } from '../filters/assumptions.ts';
import { isHarmless, readsAny } from '../filters/predicates.ts';
import { conditionOf } from '../joins/condition.ts';
import { isSeparable, LEAST_ROWS_PER_GROUP, separate } from './partials.ts';

/** Grouping early also spends time on rows that the join would drop. */
const LEAST_SHARE_MATCHED = 0.5;

/** Where an aggregate sums up the many matches of a left join, groups them by the join's keys before the join. */
export function groupBeforeJoins(root: Plan): Plan {
  return rewriteNodes(root, (node) => {
    if (node.kind !== 'aggregate' || node.input.kind !== 'join' || node.input.type !== 'left') return node;
    return groupedEarly(node, node.input) ?? node;
  });
}

function groupedEarly(aggregate: Aggregate, original: Join): Plan | undefined {
  const { left, right } = original;
  const { keys: joinKeys, residual } = conditionOf(original);
  if (joinKeys.length === 0 || residual.length > 0) return undefined;
  if (aggregate.keys.some(({ expr }) => readsAny(expr, outputSet(right)))) return undefined;
  if (!aggregate.aggregations.every((aggregation) => onlyCountsMatches(aggregation, original))) return undefined;

  const levels = aggregate.aggregations.map(separate);
  const keys = joinKeys.map((key) => definitionOf(key.right, 'key'));
  const grouped: Plan = { kind: 'aggregate', input: right, keys, aggregations: levels.map(({ partial }) => partial) };
  const rows = estimateRows(right);
  if (rows < estimateRows(grouped) * LEAST_ROWS_PER_GROUP || estimateRows(original) < rows * LEAST_SHARE_MATCHED)
    return undefined;

  const terms = joinKeys.map((key, i) => compare(key.operator, key.left, ref(keys[i].column)));
  return { ...aggregate, input: join('left', left, grouped, terms), aggregations: levels.map(({ total }) => total) };
}

/** Whether the aggregation reads the right input alone, and skips a padded row. */
function onlyCountsMatches(aggregation: Aggregation, { left, right }: Join): boolean {
  const [operand] = aggregation.args;
  if (!operand || !isSeparable(aggregation) || !isHarmless(operand) || readsAny(operand, outputSet(left))) return false;
  const padded = assuming(operand, outputSet(right), null);
  return padded.kind === 'literal' && padded.value === null;
}
