import { compare, ref } from '../../expressions/build.ts';
import type { Aggregation } from '../../plans/aggregation.ts';
import { definitionOf, join } from '../../plans/build.ts';
import { isSeparable, splitAggregate } from '../../plans/partial-aggregation.ts';
import type { AggregateNode, Join, Plan } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { outputSet } from '../../plans/traverse.ts';
import { estimateRows } from '../estimates/cardinality.ts';
import { assuming } from '../filters/assumptions.ts';
import { isHarmless, readsAny } from '../filters/predicates.ts';
import { conditionOf } from '../joins/condition.ts';

/** Grouping ahead of a join pays once it shrinks the rows this many times. */
export const LEAST_ROWS_PER_GROUP = 4;

/** Eager aggregation also spends time on rows that the join would drop. */
const LEAST_SHARE_MATCHED = 0.5;

/** Eager aggregation: where a left join's many matches are summed up, groups them by its keys before the join. */
export function groupBeforeJoins(root: Plan): Plan {
  return rewriteNodes(root, (node) => {
    if (node.kind !== 'aggregate' || node.input.kind !== 'join' || node.input.type !== 'left') return node;
    return groupedEarly(node, node.input) ?? node;
  });
}

function groupedEarly(aggregate: AggregateNode, original: Join): Plan | undefined {
  const { left, right } = original;
  const { keys: joinKeys, residual } = conditionOf(original);
  if (joinKeys.length === 0 || residual.length > 0) return undefined;
  if (aggregate.keys.some(({ expr }) => readsAny(expr, outputSet(right)))) return undefined;
  if (!aggregate.aggregations.every((aggregation) => onlyCountsMatches(aggregation, original))) return undefined;

  const { partial, final } = splitAggregate(aggregate);
  const keys = joinKeys.map((key) => definitionOf(key.right, 'key'));
  const grouped: Plan = { ...partial, input: right, keys };
  const rows = estimateRows(right);
  if (rows < estimateRows(grouped) * LEAST_ROWS_PER_GROUP || estimateRows(original) < rows * LEAST_SHARE_MATCHED)
    return undefined;

  const terms = joinKeys.map((key, i) => compare(key.operator, key.left, ref(keys[i].column)));
  return { ...final(join('left', left, grouped, terms)), keys: aggregate.keys };
}

/** Whether the aggregation reads the right input alone, and skips a padded row. */
function onlyCountsMatches(aggregation: Aggregation, { left, right }: Join): boolean {
  const { args } = aggregation;
  if (args.length === 0 || !isSeparable(aggregation)) return false;
  if (!args.every((arg) => isHarmless(arg) && !readsAny(arg, outputSet(left)))) return false;
  const padded = assuming(args[0], outputSet(right), null);
  return padded.kind === 'literal' && padded.value === null;
}
