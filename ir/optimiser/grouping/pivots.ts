import { literal, ref } from '../../expressions/build.ts';
import { columnDomain } from '../../expressions/domain.ts';
import { ExprIndex } from '../../expressions/equality.ts';
import type { Expr } from '../../expressions/expression.ts';
import { columnsIn, isVolatile, resultsOf } from '../../expressions/traverse.ts';
import { COUNT, MAX, MIN, SUM } from '../../functions/aggregate/accumulators.ts';
import { type Accumulator, merging } from '../../plans/accumulator.ts';
import { type Aggregation, aggregationOf } from '../../plans/aggregation.ts';
import type { AggregateNode, Plan } from '../../plans/plan.ts';
import { underFreshColumns } from '../../plans/rename.ts';
import { mapExpressions, mapInputs, rewriteNodes } from '../../plans/rewrite.ts';
import { expressionsOf, outputSet, streamedInputs } from '../../plans/traverse.ts';
import { sizeOf } from '../../range.ts';
import { familyOf } from '../../types.ts';
import { estimateRows } from '../estimates/cardinality.ts';
import { columnsOf, isHarmless } from '../filters/predicates.ts';

/** Fewer conditions cost less than a second grouping. */
const MIN_CONDITIONS = 3;
/** The first grouping must be an array that stays in the cache, and shrink the rows this many times. */
const [MAX_SLOTS, MIN_ROWS_PER_SLOT] = [2 ** 16, 16];
/** Fewer rows are done before a further pipeline is compiled. */
const MIN_ROWS = 2 ** 17;

/**
 * A pivot on a joined table, as in `sum(CASE WHEN day_name = 'Monday' THEN price END)` for each day of the week, first
 * sums up the facts by their join keys. The conditions are then tested once for each date. Joins must be in their order.
 */
export const groupBeforePivots = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'aggregate' && groupedEarly(node)) || node);

function groupedEarly(aggregate: AggregateNode): Plan | undefined {
  const { aggregations } = aggregate;
  const conditional = aggregations.filter(({ args }) => args.at(0)?.kind === 'case');
  if (conditional.length < MIN_CONDITIONS || aggregate.input.kind !== 'join') return undefined;
  if (!aggregations.every(({ accumulator }) => [COUNT, SUM, MIN, MAX].includes(accumulator))) return undefined;
  const joins = joinsAlong(aggregate.input);
  const [facts] = joins.length > 0 ? streamedInputs(joins[joins.length - 1]) : [];
  if (!facts) return undefined;

  const isOfFacts = (expr: Expr) => isHarmless(expr) && columnsOf(expr).every((column) => outputSet(facts).has(column));
  const isPivot = (expr: Expr) => expr.kind === 'case' && !isOfFacts(expr) && resultsOf(expr).every(isOfFacts);
  const operands = aggregations.flatMap(({ args }) => args);
  if (operands.filter(isPivot).length < MIN_CONDITIONS || !operands.every((arg) => isPivot(arg) || isOfFacts(arg)))
    return undefined;
  const isCondition = (expr: Expr, at: number) => at % 2 === 0 && at < expr.args.length - 1;
  const conditions = operands.filter(isPivot).flatMap((pivot) => pivot.args.filter((_, at) => isCondition(pivot, at)));
  const above = [...aggregate.keys.map(({ expr }) => expr), ...conditions, ...joins.flatMap(expressionsOf)];
  const keys = [...columnsIn(above)].filter((column) => outputSet(facts).has(column));
  if (above.some(isVolatile) || keys.length === 0 || keys.some(({ type }) => familyOf(type) !== 'exact'))
    return undefined;
  const slots = keys.reduce((product, key) => product * Number(sizeOf(columnDomain(key).range)), 1);
  if (slots > MAX_SLOTS || estimateRows(aggregate.input) < Math.max(MIN_ROWS, slots * MIN_ROWS_PER_SLOT))
    return undefined;

  const partials: Aggregation[] = [];
  const known = new ExprIndex<Aggregation>();
  const stateOf = (accumulator: Accumulator, args: readonly Expr[]): Expr => {
    const partial = known.find(args, (other) => other.accumulator === accumulator) ?? aggregationOf(accumulator, args);
    const [state] = partial.columns;
    if (args.some((arg) => arg.kind === 'literal' && arg.value === null)) return literal(state.type, null);
    if (!partials.includes(partial)) {
      partials.push(partial);
      known.add(args, partial);
    }
    return ref(state);
  };
  const merged = aggregations.map(({ accumulator, columns, args }): Aggregation => {
    const [pivot] = args.filter(isPivot);
    const branches = pivot?.args.map((arg, at) => (isCondition(pivot, at) ? arg : stateOf(accumulator, [arg])));
    const state: Expr = branches ? { kind: 'case', type: columns[0].type, args: branches } : stateOf(accumulator, args);
    return { accumulator: merging(accumulator), columns, args: [state] };
  });
  const { plan: input, adapt } = underFreshColumns(facts);
  const definitions = keys.map((column) => ({ column, expr: ref(column) }));
  const grouped = mapExpressions<Plan>(
    { kind: 'aggregate', phase: 'partial', input, keys: definitions, aggregations: partials },
    adapt,
  );
  const rebuilt = (plan: Plan): Plan =>
    plan === facts ? grouped : joins.includes(plan) ? mapInputs(plan, rebuilt) : plan;
  return { ...aggregate, phase: aggregate.phase ?? 'final', input: rebuilt(aggregate.input), aggregations: merged };
}

/** The joins that one stream of rows passes, from the last to the first. */
function joinsAlong(plan: Plan): Plan[] {
  const [streamed] = plan.kind === 'join' ? streamedInputs(plan) : [];
  return streamed ? [plan, ...joinsAlong(streamed)] : [];
}
