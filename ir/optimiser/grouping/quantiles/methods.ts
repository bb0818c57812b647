import { and, compare, exactLiteral, onlyIf, or, ref } from '../../../expressions/build.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { ANY, COUNT } from '../../../functions/aggregate/accumulators.ts';
import { minus, plus } from '../../../functions/scalar/arithmetic.ts';
import { convert } from '../../../functions/typing/casts.ts';
import { comparable } from '../../../functions/typing/comparison.ts';
import { integerLiteral } from '../../../functions/typing/constants.ts';
import { merging } from '../../../plans/accumulator.ts';
import { type Aggregation, aggregationOf } from '../../../plans/aggregation.ts';
import { compute, definitionOf, filter, join, numberedRows, readShared } from '../../../plans/build.ts';
import { ascending } from '../../../plans/ordering.ts';
import { splitAggregate } from '../../../plans/partial-aggregation.ts';
import type { AggregateNode, Definition, Plan, Window } from '../../../plans/plan.ts';
import { columnRenamer } from '../../../plans/rename.ts';
import type { WindowCall } from '../../../plans/window.ts';
import { BIGINT, INTEGER } from '../../../types.ts';
import { share } from '../../subplans/sharing.ts';
import type { Bucketing } from './buckets.ts';

/** A grouping that wants the values at some ranks of one column. NULLs have no rank, but their groups stay. */
export interface Quantiles {
  readonly input: Plan;
  readonly keys: readonly Definition[];
  readonly value: Column;
  readonly descending: boolean;
  /** The columns for each value and for the count of all, and how the rank follows from that count. */
  readonly wanted: readonly { readonly columns: readonly Column[]; rankAmong(count: Expr): Expr }[];
  readonly others: readonly Aggregation[];
}

const ZERO = integerLiteral(0);

/** Sorts all rows. The first of each group fetches the values. */
export function bySorting(quantiles: Quantiles): Plan {
  const { input, keys, value, wanted, others } = quantiles;
  const window = sorted(quantiles, input, exprsOf(keys), comparable(ref(value)));
  const isFirst = compare('=', ref(window.positions.row), ZERO);
  const counting = aggregationOf(COUNT, [ref(value)]);
  const count = ref(counting.columns[0]);
  const fetches = wanted.map(({ rankAmong }) => ({
    kind: 'fetch' as const,
    column: { name: 'fetched', type: value.type },
    value: ref(value),
    at: onlyIf(isFirst, convert(rankAmong(count), INTEGER)),
  }));
  const rows = { ...window, calls: [frameUpTo(ref(window.positions.size), counting), ...fetches] };
  const aggregations = [...kept(quantiles, count, (at) => ref(fetches[at].column)), ...others];
  return { kind: 'aggregate', input: filter(rows, others.length > 0 ? [] : [isFirst]), keys, aggregations };
}

/** Counts how often each value occurs, and sorts only the different ones. */
export function byCounting(quantiles: Quantiles): Plan {
  const { input, keys, value, wanted, others } = quantiles;
  const { partial, final } = splitAggregate({ kind: 'aggregate', input, keys, aggregations: others });
  const { plan, bucket, total, holds } = histogram(quantiles, partial, ref(value));
  const groups = final(plan);
  const picks = kept(quantiles, total, (at) => onlyIf(holds(wanted[at].rankAmong(total)), bucket));
  return { ...groups, phase: undefined, aggregations: [...picks, ...groups.aggregations] };
}

/** Radix selection: one pass counts the values by bucket, and a second sorts the few buckets that hold the ranks. */
export function bySelecting(quantiles: Quantiles, bucketOf: Bucketing): Plan {
  const { keys, value, wanted } = quantiles;
  const rows = share('ranked', quantiles.input);
  const again = readShared(rows.name, rows.source);
  const rename = columnRenamer(rows.columns, again.columns);
  const ownKeys = keys.map(({ expr }) => definitionOf(rename(expr), 'key'));
  const { plan, bucket, before, total, holds } = histogram(
    quantiles,
    { kind: 'aggregate', input: again.plan, keys: ownKeys, aggregations: [] },
    bucketOf(rename(ref(value))),
    rename(ref(value)),
  );
  const isWanted = wanted.map(({ rankAmong }) => holds(rankAmong(total)));
  const start = definitionOf(before, 'before');
  const buckets = compute(filter(plan, [or([...isWanted, compare('=', total, exactLiteral(BIGINT, 0))])]), [start]);
  const selected = join('inner', rows, buckets, [
    ...keys.map(({ expr }, at) => compare('same', expr, ref(ownKeys[at].column))),
    compare('same', bucketOf(ref(value)), bucket),
  ]);
  const window = sorted(quantiles, selected, [...exprsOf(keys), bucket], ref(value));
  const rank = plus(ref(start.column), ref(window.positions.row));
  const pick = (at: number) => onlyIf(compare('=', rank, wanted[at].rankAmong(total)), ref(value));
  return { kind: 'aggregate', input: window, keys, aggregations: kept(quantiles, total, pick) };
}

/** Splits each group by a further key, and tells of each part how many values come before it, and in all. */
function histogram(quantiles: Quantiles, groups: AggregateNode, key: Expr, value = key) {
  const bucket = definitionOf(key, 'bucket');
  const counting = aggregationOf(COUNT, [value]);
  const counts: Plan = {
    ...groups,
    phase: undefined,
    keys: [...groups.keys, bucket],
    aggregations: [counting, ...groups.aggregations],
  };
  const partitionBy = groups.keys.map(({ column }) => ref(column));
  const window = sorted(quantiles, counts, partitionBy, ref(bucket.column));
  const count = ref(counting.columns[0]);
  const sums = [0, 1].map(() => aggregationOf(merging(COUNT), [count]));
  const [before, total] = sums.map(({ columns }) => ref(columns[0]));
  const calls = [window.positions.row, window.positions.size].map((end, at) => frameUpTo(ref(end), sums[at]));
  const holds = (rank: Expr) => and([compare('<=', before, rank), compare('<', minus(rank, before), count)]);
  return { plan: { ...window, calls }, bucket: ref(bucket.column), before, total, holds };
}

const exprsOf = (keys: readonly Definition[]): Expr[] => keys.map(({ expr }) => expr);

const sorted = ({ descending }: Quantiles, input: Plan, partitionBy: readonly Expr[], expr: Expr): Window =>
  numberedRows(input, [{ ...ascending(expr), descending }], partitionBy);

const frameUpTo = (end: Expr, aggregation: Aggregation): WindowCall => ({
  kind: 'frame',
  spans: [{ start: ZERO, end }],
  aggregations: [aggregation],
});

/** Keeps each value from the one row that has it. */
const kept = ({ wanted }: Quantiles, count: Expr, valueAt: (at: number) => Expr): Aggregation[] =>
  wanted.flatMap(({ columns }, at) =>
    [valueAt(at), count].map((operand, place) => ({ columns: [columns[place]], accumulator: ANY, args: [operand] })),
  );
