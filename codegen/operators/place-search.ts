import type { RowStore } from '../../ir/pipelines/stores.ts';
import { anyOf, type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import type { Consumer } from './consumer.ts';
import { SlidingPlaces } from './sliding-places.ts';
import type { WindowCallOf } from './window.ts';

/**
 * Counts the frame's rows in a Fenwick tree: node `n` has those at the places up to `n - 1`, as many of them as the
 * lowest set bit of `n` is worth. After the nodes comes, for each place, the position of its row.
 */
export function placeSearch(call: WindowCallOf<'search'>, store: RowStore, next: Consumer): Consumer {
  return {
    row(scope) {
      const { code } = scope.kernel;
      const sliding = new SlidingPlaces(scope, store, call.spans, 8);
      const { tree, places, partition } = sliding;
      const countAt = (node: I32) => memory.i32(tree.add(node.shl(2)));
      const positionAt = (place: I32) => memory.i32(tree.add(places.add(place).shl(2)), 4);
      sliding.slide(call.place, (place, change, position) => {
        if (call.finds === 'row') code.store(positionAt(place), position);
        const node = code.variable('node', place.add(1));
        code.while('count', node.leU(places), () => {
          code.store(countAt(node), countAt(node).value.add(change));
          node.set(node.add(node.and(i32(0).sub(node))));
        });
      });

      const target = partition.clamped(call.target, i32(call.finds === 'row' ? -1 : 0));
      if (call.finds === 'count') {
        const [node, count] = [code.variable('node', target), code.variable('count', i32(0))];
        code.while('sum', node, () => {
          count.set(count.add(countAt(node).value));
          node.set(node.and(node.sub(1)));
        });
        return next.row(scope.define(call.column, { native: count }));
      }
      const isOutside = code.let('outside', target.geU(countAt(places).value));
      const [place, skipped] = [code.variable('place', i32(0)), code.variable('skipped', target)];
      const step = code.variable('step', places.shrU(1));
      code.while('descend', step, () => {
        const count = code.let('count', countAt(place.add(step)).value);
        const isPast = code.let('past', count.le(skipped));
        place.set(place.add(select<I32>(isPast, step, i32(0))));
        skipped.set(skipped.sub(select(isPast, count, i32(0))));
        step.set(step.shrU(1));
      });
      const native = code.let('position', positionAt(place).value);
      next.row(scope.define(call.column, { native, isNull: anyOf([isOutside, scope.value(call.target).isNull]) }));
    },
  };
}
