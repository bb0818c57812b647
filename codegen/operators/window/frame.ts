import { ref } from '../../../ir/expressions/build.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { RowStore } from '../../../ir/pipelines/stores.ts';
import { stateColumns } from '../../../ir/plans/aggregation.ts';
import { RecordLayout } from '../../abi/record.ts';
import { stateFields } from '../../abi/store-layout.ts';
import { rowScope } from '../../expressions/emit.ts';
import type { Kernel } from '../../kernel.ts';
import { AccumulatorEmitter } from '../../stores/accumulators/emitter.ts';
import { StoreRef } from '../../stores/store.ts';
import { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { Consumer } from '../consumer.ts';
import { PartitionRange, type WindowCallOf } from './partition.ts';

/** Aggregates each span of the row's frame, and merges their states if there are several. */
export function frame(call: WindowCallOf<'frame'>, store: RowStore, next: Consumer): Consumer {
  return {
    row(scope) {
      const { kernel } = scope;
      const partition = new PartitionRange(store, scope);
      const [state, ...later] = call.spans.map((span) => {
        const start = partition.clamped(span.start, i32(0));
        const end = partition.clamped(span.end, start);
        const slides = domainOf(span.start).range.max > 0n;
        return slide(kernel, call, store, [partition.at(start).address, partition.at(end).address], slides);
      });
      const whole = later.length === 0 ? state : merged(kernel, call, store, [state, ...later]);
      next.row(scope.provideFields(whole, stateColumns(call.aggregates)));
    },
  };
}

function merged(kernel: Kernel, call: WindowCallOf<'frame'>, store: RowStore, states: readonly RecordRef[]): RecordRef {
  const accumulators = new AccumulatorEmitter(kernel, store, call.aggregates);
  const whole = states[0].at(kernel.scratch('frame.spans', states[0].layout.size));
  accumulators.clear(whole);
  for (const state of states) accumulators.merge(whole, state);
  return whole;
}

/**
 * Moves a span to the records between two addresses, and returns its state. That takes constant time for each row, with
 * no need to take a value out of a state. The span is split at `middle`. Rows after it are added to one state as they
 * enter. Each row before it has a state of its own, for the rows from there to `middle`. When the start passes
 * `middle`, all rows become the front part.
 *
 *     low        start        middle       high = end
 *      |  suffix states ------->|  back state |
 */
function slide(
  kernel: Kernel,
  call: WindowCallOf<'frame'>,
  store: RowStore,
  [start, end]: I32[],
  slides: boolean,
): RecordRef {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const step = records.layout.size;
  const layout = new RecordLayout(stateFields(call.aggregates));
  const accumulators = new AccumulatorEmitter(kernel, store, call.aggregates);
  const add = (state: RecordRef, record: I32) => {
    kernel.countRound();
    const other = rowScope(kernel).provideFields(records.at(record), store.columns);
    accumulators.update(
      state,
      other,
      call.aggregates.map(({ args }) => args.map(ref)),
    );
  };
  const borders = kernel.scratch('frame', 12);
  const [low, middle, high] = [0, 4, 8].map((offset) => memory.i32(borders, offset));
  const back = new RecordRef(layout, kernel.scratch('frame.back', layout.size));

  const isElsewhere = slides ? start.ltU(low.value).or(start.geU(high.value)) : start.ne(low.value);
  code.when(isElsewhere.or(end.ltU(high.value)), () => {
    for (const border of [low, middle, high]) code.store(border, start);
    accumulators.clear(back);
  });
  code.for('entering', high.value, end, step, (record) => add(back, record));
  code.store(high, end);
  if (!slides) return back;

  const slot = kernel.slotOf(store);
  const suffixes = kernel.scratch('frame.suffixes', (run) => run.count(slot) * layout.size);
  const suffixAt = (record: I32) =>
    back.at(code.let('suffix', record.sub(low.value).divU(step).mul(layout.size).add(suffixes)));
  code.when(start.gtU(middle.value), () => {
    code.store(low, start);
    code.store(middle, end);
    accumulators.clear(back);
    const [record, later] = [code.variable('leaving', end), code.variable('later', back.address)];
    code.while('suffixes', record.gtU(start), () => {
      record.set(record.sub(step));
      const suffix = suffixAt(record);
      accumulators.clear(suffix);
      add(suffix, record);
      accumulators.merge(suffix, back.at(later));
      later.set(suffix.address);
    });
  });
  const whole = back.at(kernel.scratch('frame.whole', layout.size));
  accumulators.clear(whole);
  code.when(start.ltU(middle.value), () => accumulators.merge(whole, suffixAt(start)));
  accumulators.merge(whole, back);
  return whole;
}
