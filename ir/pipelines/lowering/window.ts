import { ref, TRUE } from '../../expressions/build.ts';
import { columnDomain } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn } from '../../expressions/traverse.ts';
import { estimateRows, rowsPerKey } from '../../optimiser/estimates/cardinality.ts';
import { partitionOrder } from '../../plans/ordering.ts';
import type { Window } from '../../plans/plan.ts';
import { callExpressions, expressionsOf } from '../../plans/traverse.ts';
import { mapSpans, spanBounds, type WindowCall } from '../../plans/window.ts';
import { INT32, intersect, spanning } from '../../range.ts';
import type { WindowOperator } from '../program.ts';
import type { RowStore } from '../stores.ts';
import { AccumulatorList } from './accumulators.ts';
import { codeOrValue, restored } from './codes/dictionaries.ts';
import { storedKeys } from './ordering.ts';
import { partitionLimitOf } from './partition-limit.ts';
import { Projection } from './projection.ts';
import {
  type Demand,
  demanded,
  demanding,
  fill,
  type Lowering,
  readStore,
  type Stream,
  storeFormatFor,
} from './stream.ts';

/** The two places where a call's expressions are evaluated, and how a value gets from the first to the second. */
interface Frames {
  /** On the rows of the input. */
  other(expr: Expr): Expr;
  /** On the current row of the sorted store. */
  current(expr: Expr): Expr;
  columnFor(value: Expr, name: string): Column;
  bind(column: Column, value: Expr): void;
  position(column: Column): Column;
  readonly maxRows: number;
}

/** Adding a row to a frame is a few instructions, so several count as one round of a join's loop. */
const FRAME_ROWS_PER_ROUND = 4;

/** Sorts the input into a store, then reads it back through one operator for each call. The caller filters it by `condition`. */
export function lowerWindow(lowering: Lowering, plan: Window, demand: Demand, condition: Expr = TRUE): Stream {
  const stream = lowering.lower(plan.input, demanding(demand.columns, expressionsOf(plan)));
  const { maxRows } = stream;
  const projection = new Projection(lowering, stream);
  const partitionBy = partitionOrder(plan);
  const order = storedKeys(lowering, stream, [...partitionBy, ...plan.orderBy], projection);
  const read = demanding(demand.columns, plan.calls.flatMap(currentRowExpressions));
  const bindings = projection.projectAll(demanded(stream, read.columns));

  const domain = { nullable: false, range: intersect(spanning(0n, BigInt(maxRows)), INT32) };
  const position = (column: Column): Column => {
    const stored = { ...column, domain };
    bindings.set(column, ref(stored));
    return stored;
  };
  const { row, size, peerStart, peerEnd, peerGroup } = plan.positions;
  const positions = {
    row: position(row),
    size: position(size),
    peerStart: position(peerStart),
    peerEnd: position(peerEnd),
    peerGroup: position(peerGroup),
  };
  const input = { bindings: new Map([...stream.bindings, [peerGroup, ref(positions.peerGroup)]]), maxRows };
  const frames: Frames = {
    other: (expr) => lowering.specialiser.specialise(expr, input),
    current: (expr) => lowering.specialiser.specialise(expr, { bindings, maxRows }),
    columnFor: (value, name) =>
      value.kind === 'column' && value.column === positions.peerGroup
        ? value.column
        : projection.columnFor(value, name),
    bind: (column, value) => bindings.set(column, value),
    position,
    maxRows,
  };
  const operators = plan.calls.map((call) => lowerCall(call, frames));

  const window = { partitionKeys: partitionBy.length, positions };
  const { columns } = projection;
  const format = storeFormatFor(lowering, columns, estimateRows(plan));
  const partitionLimit = format.isLarge ? partitionLimitOf(plan, condition, demand.columns) : undefined;
  const name = lowering.name('window');
  const store: RowStore = { kind: 'rows', name, ...format, columns, order, window, partitionLimit };
  fill(lowering, stream, { kind: 'collect', store, values: projection.values });
  // Such a frame takes in the whole partition at its first row, though each is less work than a row of a join.
  const reachesEnd = (call: WindowCall) =>
    'spans' in call && (call.place !== undefined || columnsIn(call.spans.map(({ end }) => end)).has(size));
  const rounds = plan.calls.some(reachesEnd) ? rowsPerKey(plan.partitionBy, plan.input) / FRAME_ROWS_PER_ROUND : 1;
  const pipelines = [{ source: readStore(store), operators, rounds }];
  return { pipelines, bindings, maxRows, unique: projection.inheriting(stream.unique), clustered: new Set() };
}

function currentRowExpressions(call: WindowCall): Expr[] {
  if (call.kind === 'search') return [...spanBounds(call.spans), call.target];
  // A tally computes its operands from the stored columns.
  if (call.kind === 'frame') return call.place ? callExpressions(call) : spanBounds(call.spans);
  return [call.kind === 'fetch' ? call.at : call.target];
}

function lowerCall(call: WindowCall, frames: Frames): WindowOperator {
  switch (call.kind) {
    case 'fetch': {
      const original = frames.other(call.value);
      const value = frames.columnFor(codeOrValue(original), call.column.name);
      const column = { ...value, name: call.column.name, domain: { ...columnDomain(value), nullable: true } };
      frames.bind(call.column, restored(original, ref(column)));
      return { kind: 'fetch', column, value, at: frames.current(call.at) };
    }
    case 'seek': {
      const value = frames.columnFor(frames.other(call.value), 'key');
      return { ...call, value, target: frames.current(call.target), column: frames.position(call.column) };
    }
    case 'search': {
      const [place, target] = [frames.columnFor(frames.other(call.place), 'place'), frames.current(call.target)];
      const { domain } = frames.position(call.column);
      const column = { ...call.column, domain: domain && { ...domain, nullable: call.finds === 'row' } };
      frames.bind(call.column, ref(column));
      return { ...call, column, spans: mapSpans(call.spans, frames.current), place, target };
    }
    case 'frame': {
      const operand = call.place ? frames.current : frames.other;
      const accumulators = new AccumulatorList(frames.maxRows, true);
      for (const aggregation of call.aggregations) {
        for (const [column, value] of accumulators.add(aggregation, operand)) frames.bind(column, value);
      }
      const spans = mapSpans(call.spans, frames.current);
      if (call.place) {
        const place = frames.columnFor(frames.other(call.place), 'place');
        return { kind: 'tally', spans, place, aggregates: accumulators.aggregates };
      }
      const aggregates = accumulators.aggregates.map((aggregate) => ({
        ...aggregate,
        args: aggregate.args.map((arg) => frames.columnFor(arg, 'operand')),
      }));
      return { kind: 'frame', spans, aggregates };
    }
  }
}
