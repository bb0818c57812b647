import { expected } from '../../../ir/errors.ts';
import { columnsIn } from '../../../ir/expressions/traverse.ts';
import type { RowStore } from '../../../ir/pipelines/stores.ts';
import { stateColumns } from '../../../ir/plans/aggregation.ts';
import { RecordLayout } from '../../abi/record.ts';
import { stateFields } from '../../abi/store-layout.ts';
import { rowScope } from '../../expressions/emit.ts';
import { AccumulatorEmitter } from '../../stores/accumulators/emitter.ts';
import { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { Consumer } from '../consumer.ts';
import type { WindowCallOf } from './partition.ts';
import { SlidingPlaces } from './sliding-places.ts';

/**
 * Keeps a segment tree of states. The leaf `places + p` has the state of one row at the place `p`, node `n` merges the
 * nodes `2n` and `2n + 1`, and node 1 is the result. Each node has a word too: for a leaf the number of its rows, and
 * for any other whether it is queued to be merged anew. The queue holds the lower nodes first, so each is merged once.
 */
export function tally(call: WindowCallOf<'tally'>, store: RowStore, next: Consumer): Consumer {
  const { size: repeats } = expected(store.window, 'window').positions;
  const args = call.aggregates.map((aggregate) => aggregate.args);
  const readsRepeats = columnsIn(args.flat()).has(repeats);
  const layout = new RecordLayout(stateFields(call.aggregates));
  return {
    row(scope) {
      const { kernel } = scope;
      const { code } = kernel;
      const accumulators = new AccumulatorEmitter(kernel, store, call.aggregates);
      const sliding = new SlidingPlaces(scope, store, call.spans, 12 + 2 * layout.size);
      const { tree, places } = sliding;
      const wordOf = (node: I32) => memory.i32(tree.add(node.shl(2)));
      const queue = code.address('queue', tree.add(places.shl(3)));
      const states = code.address('states', queue.add(places.shl(2)));
      const stateOf = (node: I32) => new RecordRef(layout, code.address('state', states.add(node.mul(layout.size))));
      const queueEnd = code.variable('queued', queue);
      const queueParent = (node: I32) => {
        const parent = code.let('parent', node.shrU(1));
        code.when(parent.ne(0).and(wordOf(parent).value.not()), () => {
          code.store(wordOf(parent), i32(1));
          code.store(memory.i32(queueEnd), parent);
          queueEnd.set(queueEnd.add(4));
        });
      };

      sliding.slide(call.place, (place, change, _, record) => {
        const leaf = code.let('leaf', places.add(place));
        const before = code.let('before', wordOf(leaf).value);
        const count = code.let('repeats', before.add(change));
        code.store(wordOf(leaf), count);
        code.when(readsRepeats ? i32(1) : before.not().or(count.not()), () => {
          const state = stateOf(leaf);
          accumulators.clear(state);
          code.when(count, () => {
            const other = rowScope(kernel).provideFields(record, store.columns).define(repeats, { native: count });
            accumulators.update(state, other, args);
          });
          queueParent(leaf);
        });
      });
      code.for('stale', queue, queueEnd, 4, (entry) => {
        kernel.countRound();
        const node = code.let('node', memory.i32(entry).value);
        const state = stateOf(node);
        code.store(wordOf(node), i32(0));
        accumulators.clear(state);
        for (const child of [0, 1]) accumulators.merge(state, stateOf(node.shl(1).add(child)));
        queueParent(node);
      });
      next.row(scope.provideFields(stateOf(i32(1)), stateColumns(call.aggregates)));
    },
  };
}
