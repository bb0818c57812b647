import { expected, internalError } from '../../../../ir/errors.ts';
import type { Column, Expr } from '../../../../ir/expressions/expression.ts';
import type { PipelineSource, WindowOperator } from '../../../../ir/pipelines/program.ts';
import { compareInOrder } from '../../../../ir/plans/ordering.ts';
import type { Span } from '../../../../ir/plans/window.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import { gatherOrNull, NO_ROW } from '../../../../storage/vectors/gather.ts';
import { type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { ready } from '../../slices.ts';
import { createStates } from '../accumulators/create.ts';
import { FrameTree, type StoredSpans } from '../accumulators/frame-tree.ts';
import { PlaceCounts, PlaceStates } from '../accumulators/place-trees.ts';
import type { Batch, BatchConsumer } from '../batch.ts';
import type { PipelineContext } from '../context.ts';
import { evaluate, read } from '../expressions/evaluate.ts';
import { POSITION } from '../readers.ts';
import { type Partitions, SlidingPlaces } from './sliding-places.ts';

type WindowEvaluator = (batch: Batch, partitions: Partitions) => Resumable;

type WindowOperatorOf<K> = Extract<WindowOperator, { kind: K }>;

/** Adds the columns of a window call, which looks at other rows of the store that the pipeline reads. */
export function* windowCall(
  operator: WindowOperator,
  source: PipelineSource,
  { stores }: PipelineContext,
  next: BatchConsumer,
): Resumable<BatchConsumer> {
  if (source.kind !== 'store' || source.store.kind !== 'rows') throw internalError('a window call without its store');
  const { store } = source;
  const { row, size } = expected(store.window, 'window').positions;
  const table = stores.rows(store);
  const columns = table.columns();
  const stored = (column: Column): Vector => expected(columns.get(column), column.name);

  let call: WindowEvaluator;
  if (operator.kind === 'frame') {
    const trees: FrameTree[] = [];
    for (const aggregate of operator.aggregates) {
      const states = createStates(aggregate, stores.account(store));
      trees.push(yield* FrameTree.over(states, aggregate.args.map(stored), table.count, operator.spans.length));
    }
    call = frame(operator, trees);
  } else if (operator.kind === 'search') {
    call = search(operator, stored(operator.place), new PlaceCounts(stores.account(store)));
  } else if (operator.kind === 'tally') {
    const account = stores.account(store);
    const aggregates = operator.aggregates.map((each) => ({ states: createStates(each, account), args: each.args }));
    const operands = new Map(store.columns.map((column) => [column, stored(column)]));
    call = tally(operator, stored(operator.place), new PlaceStates(aggregates, operands, account));
  } else {
    call = operator.kind === 'fetch' ? fetch(operator, stored(operator.value)) : seek(operator, stored(operator.value));
  }
  return function* (batch) {
    const [positions, rows, sizes] = [POSITION, row, size].map((column) => doublesOf(read(column, batch), batch));
    const starts = batch.ints();
    for (let i = 0; i < batch.count; i++) starts[i] = positions[i] - rows[i];
    yield* call(batch, { starts, sizes });
    yield* next(batch);
  };
}

function fetch({ column, at }: WindowOperatorOf<'fetch'>, values: Vector): WindowEvaluator {
  return (batch, { starts, sizes }) => {
    const vector = evaluate(at, batch);
    const wanted = doublesOf(vector, batch);
    const rows = batch.ints();
    for (let i = 0; i < batch.count; i++) {
      rows[i] = !vector.nulls?.[i] && wanted[i] >= 0 && wanted[i] < sizes[i] ? starts[i] + wanted[i] : NO_ROW;
    }
    batch.define(column, gatherOrNull(values, rows, batch));
    return ready(undefined);
  };
}

function seek(operator: WindowOperatorOf<'seek'>, sorted: Vector): WindowEvaluator {
  return (batch, { starts, sizes }) => {
    const targets = evaluate(operator.target, batch);
    const values = batch.doubles();
    for (let i = 0; i < batch.count; i++) {
      const target = valueAt(targets, i);
      let [low, high] = [0, sizes[i]];
      while (low < high) {
        const middle = (low + high) >>> 1;
        const order = compareInOrder(valueAt(sorted, starts[i] + middle), target, operator);
        if (order < 0 || (order === 0 && operator.past)) low = middle + 1;
        else high = middle;
      }
      values[i] = low;
    }
    batch.define(operator.column, { type: operator.column.type, values, nulls: undefined });
    return ready(undefined);
  };
}

function frame({ spans, aggregates }: WindowOperatorOf<'frame'>, trees: readonly FrameTree[]): WindowEvaluator {
  return (batch, partitions) => {
    const stored = spansInStore(spans, batch, partitions);
    for (const [i, { columns }] of aggregates.entries()) {
      for (const [at, vector] of trees[i].aggregate(stored, batch).entries()) batch.define(columns[at], vector);
    }
    return ready(undefined);
  };
}

function search(
  { column, spans, finds, target }: WindowOperatorOf<'search'>,
  places: Vector,
  tree: PlaceCounts,
): WindowEvaluator {
  const sliding = new SlidingPlaces(places, tree);
  return function* (batch, partitions) {
    const [stored, targets] = [spansInStore(spans, batch, partitions), evaluate(target, batch)];
    const [wanted, values, nulls] = [doublesOf(targets, batch), batch.doubles(), batch.bytes()];
    for (let i = 0; i < batch.count; i++) {
      yield* sliding.slide(stored, partitions, i);
      const row = finds === 'row' && !targets.nulls?.[i] ? tree.rowAfter(wanted[i]) : undefined;
      values[i] =
        finds === 'count' ? tree.countBefore(wanted[i]) : (row ?? partitions.starts[i]) - partitions.starts[i];
      nulls[i] = Number(row === undefined);
    }
    batch.define(column, { type: column.type, values, nulls: finds === 'row' ? nulls : undefined });
  };
}

function tally({ spans, aggregates }: WindowOperatorOf<'tally'>, places: Vector, tree: PlaceStates): WindowEvaluator {
  const sliding = new SlidingPlaces(places, tree);
  return function* (batch, partitions) {
    const stored = spansInStore(spans, batch, partitions);
    for (let i = 0; i < batch.count; i++) {
      yield* sliding.slide(stored, partitions, i);
      yield* tree.copyTo(i);
    }
    for (const [i, { columns }] of aggregates.entries()) {
      for (const [at, vector] of (yield* tree.aggregates[i].states.columns(batch)).entries())
        batch.define(columns[at], vector);
    }
  };
}

const spansInStore = (spans: readonly Span[], batch: Batch, partitions: Partitions): StoredSpans[] =>
  spans.map(({ start, end }) => ({
    starts: boundInStore(start, batch, partitions),
    ends: boundInStore(end, batch, partitions),
  }));

function boundInStore(bound: Expr, batch: Batch, { starts, sizes }: Partitions): Int32Array {
  const positions = doublesOf(evaluate(bound, batch), batch);
  const rows = batch.ints();
  for (let i = 0; i < batch.count; i++) rows[i] = starts[i] + Math.min(Math.max(positions[i], 0), sizes[i]);
  return rows;
}
