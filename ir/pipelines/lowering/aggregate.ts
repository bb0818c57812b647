import { columnDomain } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn } from '../../expressions/traverse.ts';
import { estimateRows } from '../../optimiser/estimates/cardinality.ts';
import type { AggregateNode } from '../../plans/plan.ts';
import { contains, INT64, sizeOf } from '../../range.ts';
import { familyOf } from '../../types.ts';
import type { GroupStore } from '../stores.ts';
import { AccumulatorList } from './accumulators.ts';
import { Projection, standsFor } from './projection.ts';
import {
  type Demand,
  demanding,
  fill,
  type Lowering,
  readStore,
  type Stream,
  storeFormatFor,
  streamOf,
} from './stream.ts';
import { beneath } from './streaming.ts';

/** An array of this many groups costs next to nothing to clear and to read. */
const SMALL_ARRAY = 1024;
/** Past this, an array leaves the cache, and sorted input is better grouped as it comes. */
const CACHED_ARRAY = 65_536;
/** An array is allocated whole, on each thread, however few groups come. At 16 bytes a group, this is 64 MiB. */
const MAX_ARRAY = 2 ** 22;
/** A bitmap of this many bits for each row is cleared sooner than the rows are hashed. */
const BITS_PER_ROW = 64;
/** The same bound for a bitmap: 16 MiB. */
const MAX_BITMAP = 2 ** 27;
/** A hash table of this many times the rows that make a store large misses the cache at nearly every row. */
const UNCACHED_GROUPS = 4;
/** Partitioning moves each row, which pays only while a good share of the rows start a group. */
const MAX_ROWS_PER_GROUP = 32;

export function lowerAggregate(lowering: Lowering, plan: AggregateNode, demand: Demand): Stream {
  const aggregations = plan.aggregations.filter(({ columns }) => columns.some((column) => demand.columns.has(column)));
  const exprs = [...plan.keys.map(({ expr }) => expr), ...aggregations.flatMap(({ args }) => args)];
  const stream = lowering.lower(plan.input, { ...demanding([], exprs), filters: beneath(demand.filters, plan.keys) });
  const specialise = (expr: Expr) => lowering.specialiser.specialise(expr, stream);

  const keys = new Projection(lowering, stream);
  const bindings = keys.projectAll(
    plan.keys.map(({ column, expr }) => [column, lowering.specialiser.specialiseKey(expr, stream)]),
  );
  const accumulators = new AccumulatorList(stream.maxRows, plan.keys.length === 0);
  // A number that is decoded for a sum serves MIN and MAX too. Reading its code as well would only add work.
  const decoded = columnsIn(
    aggregations.flatMap(({ accumulator, args }) => args.filter((_, at) => !accumulator.state.at(at)?.isChosen)),
  );
  const choose = (expr: Expr) =>
    expr.kind === 'column' && !decoded.has(expr.column)
      ? lowering.specialiser.coded(specialise(expr))
      : specialise(expr);
  for (const aggregation of aggregations) {
    for (const [column, value] of accumulators.add(aggregation, specialise, choose)) bindings.set(column, value);
  }
  const slots = slotCount(keys.columns);
  const clustered = keys.values.every((key) => standsFor(key, stream.clustered));
  const shape = { keys: keys.columns.length, aggregates: aggregations.length, slots, clustered };
  const [rows, groups] = [estimateRows(plan.input), estimateRows(plan)];
  const isUncached = groups >= Math.max(UNCACHED_GROUPS * lowering.techniques.largeRows, rows / MAX_ROWS_PER_GROUP);
  const layout = chooseLayout(shape, rows) ?? (isUncached ? 'partitioned' : 'hash');
  const rowCount = layout === 'array' ? accumulators.countRows() : undefined;

  const aggregates = accumulators.aggregates.map(({ args, ...stored }) => stored);
  const store: GroupStore = {
    kind: 'groups',
    name: lowering.name('groups'),
    layout,
    ...storeFormatFor(lowering, keys.columns, groups),
    keys: keys.columns,
    borrowed: keys.borrowed(),
    aggregates,
    rowCount,
    expectedGroups: groups,
  };
  const args = accumulators.aggregates.map(({ args }) => args);
  fill(lowering, stream, { kind: 'group', store, keys: keys.values, args });
  const unique = new Set(store.keys.length === 1 ? store.keys : []);
  return { ...streamOf(readStore(store), bindings, Math.min(stream.maxRows, slots)), unique };
}

/** How many combinations of keys there can be. */
function slotCount(keys: readonly Column[]): number {
  return keys.reduce((product, key) => {
    const { range, nullable } = columnDomain(key);
    const countable = familyOf(key.type) === 'exact' && contains(INT64, range);
    return product * (countable ? Number(sizeOf(range)) + Number(nullable) : Infinity);
  }, 1);
}

/** A layout that needs no hash, if one serves. */
function chooseLayout(
  { keys, aggregates, slots, clustered }: { keys: number; aggregates: number; slots: number; clustered: boolean },
  rows: number,
): GroupStore['layout'] | undefined {
  if (keys === 0) return 'single';
  if (slots <= Math.max(SMALL_ARRAY, Math.min(rows, CACHED_ARRAY))) return 'array';
  if (clustered) return 'sorted';
  if (aggregates === 0 && slots <= Math.min(BITS_PER_ROW * rows, MAX_BITMAP)) return 'bitmap';
  return slots <= Math.min(rows, MAX_ARRAY) ? 'array' : undefined;
}
