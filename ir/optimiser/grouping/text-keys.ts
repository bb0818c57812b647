import { ref } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { columnsIn, isVolatile } from '../../expressions/traverse.ts';
import { isSeparable, splitAggregate } from '../../plans/partial-aggregation.ts';
import type { AggregateNode, Plan } from '../../plans/plan.ts';
import { underFreshColumns } from '../../plans/rename.ts';
import { mapExpressions, mapInputs, rewriteNodes } from '../../plans/rewrite.ts';
import { expressionsOf, inputsOf, outputSet } from '../../plans/traverse.ts';
import { estimateRows, profileOf } from '../estimates/cardinality.ts';
import { isPlainText } from '../estimates/profile.ts';
import { isHarmless } from '../filters/predicates.ts';
import { LEAST_ROWS_PER_GROUP } from './eager-aggregation.ts';

/**
 * Where the group keys are text that a join fetches, as in sales by customer name, first groups by the join's keys.
 * The text is then fetched and hashed once for each customer, not once for each sale. Joins must be in their order.
 */
export const groupBeforeFetchingText = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'aggregate' && qualifies(node) && groupedEarly(node)) || node);

function qualifies({ input, keys, aggregations }: AggregateNode): boolean {
  return (
    keys.some(({ expr }) => isPlainText(expr, profileOf(input))) &&
    !keys.some(({ expr }) => isVolatile(expr)) &&
    aggregations.every((aggregation) => isSeparable(aggregation) && aggregation.args.every(isHarmless))
  );
}

/** Whether the node treats each row of its first input on its own, and alike if it agrees in the columns read. */
function worksRowByRow(plan: Plan): boolean {
  const streams = plan.kind === 'join' ? plan.type !== 'full' : plan.kind === 'filter' || plan.kind === 'compute';
  return streams && !expressionsOf(plan).some(isVolatile);
}

function groupedEarly(aggregate: AggregateNode): Plan | undefined {
  const { partial, final } = splitAggregate(aggregate);
  const operands = [...columnsIn(aggregate.aggregations.flatMap(({ args }) => args))];

  /** Groups at the highest point of the probe side where nothing above reads plain text. */
  const descend = (plan: Plan, readAbove: readonly Expr[]): Plan | undefined => {
    if (!operands.every((column) => outputSet(plan).has(column))) return undefined;
    const needed = [...columnsIn(readAbove)].filter((column) => outputSet(plan).has(column));
    if (needed.some((column) => isPlainText(ref(column), profileOf(plan)))) {
      const [streamed] = inputsOf(plan);
      const grouped = worksRowByRow(plan) && descend(streamed, [...readAbove, ...expressionsOf(plan)]);
      return grouped ? mapInputs(plan, (input) => (input === streamed ? grouped : input)) : undefined;
    }
    const keys = needed.map((column) => ({ column, expr: ref(column) }));
    const grouped: AggregateNode = { ...partial, input: plan, keys };
    const pays = keys.length > 0 && estimateRows(grouped) * LEAST_ROWS_PER_GROUP <= estimateRows(aggregate.input);
    if (!pays) return undefined;
    const { plan: input, adapt } = underFreshColumns(plan);
    return mapExpressions({ ...grouped, input }, adapt);
  };

  const keyExprs = aggregate.keys.map(({ expr }) => expr);
  const input = descend(aggregate.input, keyExprs);
  return input && { ...final(input), keys: aggregate.keys };
}
