import { expected, internalError } from '../../../../ir/errors.ts';
import type { Column, Expr } from '../../../../ir/expressions/expression.ts';
import type { PipelineSource, WindowOperator } from '../../../../ir/pipelines/program.ts';
import { compareInOrder } from '../../../../ir/plans/ordering.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import { gatherOrNull, NO_ROW } from '../../../../storage/vectors/gather.ts';
import { type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { createStates } from '../accumulators/create.ts';
import { FrameTree } from '../accumulators/frame-tree.ts';
import type { Batch, BatchConsumer } from '../batch.ts';
import type { PipelineContext } from '../context.ts';
import { evaluate, read } from '../expressions/evaluate.ts';
import { POSITION } from '../readers.ts';

/** For each row of a batch, where its partition starts in the store, and how many rows that has. */
interface Partitions {
  readonly starts: Int32Array;
  readonly sizes: Float64Array;
}

type WindowEvaluator = (batch: Batch, partitions: Partitions) => void;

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
  } else {
    call = operator.kind === 'fetch' ? fetch(operator, stored(operator.value)) : seek(operator, stored(operator.value));
  }
  return (batch) => {
    const [positions, rows, sizes] = [POSITION, row, size].map((column) => doublesOf(read(column, batch), batch));
    const starts = batch.ints();
    for (let i = 0; i < batch.count; i++) starts[i] = positions[i] - rows[i];
    call(batch, { starts, sizes });
    return next(batch);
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
  };
}

function frame({ spans, aggregates }: WindowOperatorOf<'frame'>, trees: readonly FrameTree[]): WindowEvaluator {
  return (batch, partitions) => {
    const stored = spans.map(({ start, end }) => ({
      starts: boundInStore(start, batch, partitions),
      ends: boundInStore(end, batch, partitions),
    }));
    for (const [i, { columns }] of aggregates.entries()) {
      for (const [at, vector] of trees[i].aggregate(stored, batch).entries()) batch.define(columns[at], vector);
    }
  };
}

function boundInStore(bound: Expr, batch: Batch, { starts, sizes }: Partitions): Int32Array {
  const positions = doublesOf(evaluate(bound, batch), batch);
  const rows = batch.ints();
  for (let i = 0; i < batch.count; i++) rows[i] = starts[i] + Math.min(Math.max(positions[i], 0), sizes[i]);
  return rows;
}
