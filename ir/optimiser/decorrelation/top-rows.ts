import { and, call, compare, exactLiteral, isNull, not, ref } from '../../expressions/build.ts';
import { sameExpr } from '../../expressions/equality.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { ADD, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { withoutConversion } from '../../expressions/simplify.ts';
import { MAX, MIN } from '../../functions/aggregate/accumulators.ts';
import { aggregationOf } from '../../plans/aggregation.ts';
import { compute, definitionOf, filter, numberedRows, readShared } from '../../plans/build.ts';
import type { Definition, Join, Plan, SortKey } from '../../plans/plan.ts';
import { columnRenamer } from '../../plans/rename.ts';
import { outputSet } from '../../plans/traverse.ts';
import { spanning } from '../../range.ts';
import { BIGINT, BOOLEAN } from '../../types.ts';
import { estimateRows, rowsPerKey } from '../estimates/cardinality.ts';
import { isHarmless, readsAny } from '../filters/predicates.ts';
import { asInequality, asKey, type JoinEquality, type JoinInequality } from '../joins/condition.ts';
import { share } from '../subplans/sharing.ts';
import { pullUp } from './pull-up.ts';

/** Numbering and searching take as long as sorting this many pairs for each row, or as aggregating this many. */
const [MIN_SORTED_PAIRS, MIN_AGGREGATED_PAIRS] = [3, 16];
/** Each row of a search is stored once for every place that it may take among the first. */
const MAX_SEARCHED_ROWS = 64;

/** The first rows of a plan in some order, and the columns that are computed from them. */
interface TopRows {
  readonly input: Plan;
  readonly order: readonly SortKey[];
  readonly offset: number;
  readonly count: number;
  readonly definitions: readonly Definition[];
}

/**
 * Decorrelates ORDER BY with LIMIT without pairing each outer row with all of its candidates. The rows are numbered once
 * within each value of the equalities' keys. A bound on the first sort key only says where the wanted ones end or, as in
 * "the latest price before this time", where they start, which an ASOF join finds.
 */
export function byNumbering(join: Join, outer: ReadonlySet<Column>): Plan | undefined {
  const top = topRowsOf(join.right);
  const readsOuter = (expr: Expr) => readsAny(expr, outer) || !isHarmless(expr);
  const pulled = top && !top.order.some(({ expr }) => readsOuter(expr)) && pullUp(top.input, outer);
  if (!top || !pulled) return undefined;
  const [first] = top.order;
  const isOuter = (column: Column) => !outputSet(pulled.plan).has(column);
  const keys: JoinEquality[] = [];
  const [starts, ends]: JoinInequality[][] = [[], []];
  for (const term of pulled.predicates.filter((each) => readsAny(each, outputSet(pulled.plan)))) {
    const [key, bound] = [asKey(term, isOuter), asInequality(term, isOuter)];
    if (!isHarmless(term)) return undefined;
    if (key) keys.push(key);
    else if (!bound || !first || !sameExpr(withoutConversion(bound.right), withoutConversion(first.expr)))
      return undefined;
    else (bound.operator.startsWith('>') === first.descending ? starts : ends).push(bound);
  }
  const [start, another] = starts;
  const isBounded = starts.length + ends.length > 0;
  if (another || (start && top.count > MAX_SEARCHED_ROWS) || (!isBounded && join.right.kind === 'aggregate'))
    return undefined;
  // A domain also drops the rows that no outer row wants. It multiplies none if it is made of the keys themselves.
  if (!isBounded && keys.every(({ left }) => withoutConversion(left).kind === 'column')) return undefined;
  const partitionBy = keys.map(({ right }) => right);
  const [outerRows, rows] = [estimateRows(join.left), estimateRows(pulled.plan)];
  const least = join.right.kind === 'aggregate' ? MIN_AGGREGATED_PAIRS : MIN_SORTED_PAIRS;
  if (outerRows * rowsPerKey(partitionBy, pulled.plan) < least * (outerRows + rows)) return undefined;

  const input = filter(pulled.plan, isBounded ? [not(isNull(first.expr))] : []);
  const numbered = numberedRows(input, top.order, partitionBy);
  const { row } = numbered.positions;
  const { left, right, terms } = start
    ? searched(join.left, numbered, row, top, keys, start)
    : { left: join.left, right: filter(numbered, within(row, top)), terms: [] };
  const condition = and([...terms, ...pulled.predicates, join.condition]);
  return { ...join, left, right: compute(right, top.definitions), condition };
}

/** A lone `min` or `max` is the first row too, where a bound keeps NULLs out. Its empty case has been split off. */
function topRowsOf(plan: Plan): TopRows | undefined {
  if (plan.kind === 'compute' && plan.definitions.every(({ expr }) => expr.kind === 'literal')) {
    const top = plan.input.kind === 'limit' ? topRowsOf(plan.input) : undefined;
    return top && { ...top, definitions: plan.definitions };
  }
  if (plan.kind === 'limit' && plan.count !== undefined && plan.offset + plan.count < 2 ** 31) {
    const [input, order] = plan.input.kind === 'sort' ? [plan.input.input, plan.input.keys] : [plan.input, []];
    return { input, order, offset: plan.offset, count: plan.count, definitions: [] };
  }
  if (plan.kind !== 'aggregate' || plan.aggregations.length !== 1) return undefined;
  const [{ accumulator, columns, args }] = plan.aggregations;
  if (accumulator !== MIN && accumulator !== MAX) return undefined;
  if (plan.keys.length === 0 || plan.keys.some(({ expr }) => expr.kind !== 'literal')) return undefined;
  const order = [{ expr: args[0], descending: accumulator === MAX, nullsFirst: false }];
  return {
    input: plan.input,
    order,
    offset: 0,
    count: 1,
    definitions: [...plan.keys, { column: columns[0], expr: args[0] }],
  };
}

const within = (row: Column, { offset, count }: TopRows): Expr[] => [
  compare('>=', ref(row), exactLiteral(BIGINT, offset)),
  compare('<', ref(row), exactLiteral(BIGINT, offset + count)),
];

/** Finds for each left row the number of the first row that is past the bound, and gives the term that joins on it. */
function searched(
  outer: Plan,
  numbered: Plan,
  row: Column,
  { offset, count }: TopRows,
  keys: readonly JoinEquality[],
  start: JoinInequality,
): { left: Plan; right: Plan; terms: Expr[] } {
  const rows = share('numbered', numbered);
  const again = readShared(rows.name, rows.source);
  const adapt = columnRenamer(rows.columns, again.columns);
  const groups = [...keys, start].map(({ right }) => definitionOf(adapt(right), 'key'));
  const least = aggregationOf(MIN, [adapt(ref(row))]);
  const left: Plan = {
    kind: 'asof',
    left: outer,
    right: { kind: 'aggregate', input: again.plan, keys: groups, aggregations: [least] },
    leftKeys: [...keys, start].map((pair) => pair.left),
    rightKeys: groups.map(({ column }) => ref(column)),
    operator: start.operator,
    mark: { name: 'found', type: BOOLEAN },
  };
  const wanted = call(ADD, BIGINT, ref(least.columns[0]), exactLiteral(BIGINT, offset));
  if (count === 1) return { left, right: rows, terms: [compare('=', wanted, ref(row))] };
  const place: Column = {
    name: 'place',
    type: BIGINT,
    domain: { nullable: false, range: spanning(0n, BigInt(count)) },
  };
  const right: Plan = { kind: 'series', input: rows, count: exactLiteral(BIGINT, count), column: place };
  return { left, right, terms: [compare('=', wanted, call(SUBTRACT, BIGINT, ref(row), ref(place)))] };
}
