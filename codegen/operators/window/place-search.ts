import type { RowStore } from '../../../ir/pipelines/stores.ts';
import type { Code } from '../../wasm/code.ts';
import { anyOf, type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { Consumer } from '../consumer.ts';
import type { WindowCallOf } from './partition.ts';
import { SlidingPlaces } from './sliding-places.ts';

/** A word has a bit for each of 32 places. */
const WORD_SHIFT = 5;

/**
 * The places of a frame's rows, as bits. A Fenwick tree counts them by the word, and so is small enough for the cache:
 * node `n` has the words up to `n - 1`, as many of them as the lowest set bit of `n` is worth.
 *
 *     | word 0, node 1 | word 1, node 2 | … | for each place, the position of its row |
 */
class PlaceSet {
  private readonly words: I32;

  constructor(
    private readonly code: Code,
    private readonly tree: I32,
    places: I32,
  ) {
    this.words = code.let('words', places.shrU(WORD_SHIFT).max(1));
  }

  get size(): I32 {
    return this.node(this.words).value;
  }

  positionAt(place: I32) {
    return memory.i32(this.tree.add(this.words.shl(3).add(place.shl(2))));
  }

  /** A row may enter one span before it leaves another, which flipping its bit allows. */
  cross(place: I32, change: I32): void {
    const { code } = this;
    const node = code.variable('node', place.shrU(WORD_SHIFT));
    code.store(this.word(node), this.word(node).value.xor(i32(1).shl(place)));
    node.set(node.add(1));
    code.while('count', node.leU(this.words), () => {
      code.store(this.node(node), this.node(node).value.add(change));
      node.set(node.add(node.and(i32(0).sub(node))));
    });
  }

  countBefore(place: I32): I32 {
    const { code } = this;
    const node = code.variable('node', place.shrU(WORD_SHIFT));
    const count = code.variable('count', this.word(node).value.and(i32(1).shl(place).sub(1)).popcount());
    code.while('sum', node, () => {
      count.set(count.add(this.node(node).value));
      node.set(node.and(node.sub(1)));
    });
    return count;
  }

  /** The place that has this many others before it. There must be one. */
  placeAfter(others: I32): I32 {
    const { code } = this;
    const [word, left] = [code.variable('word', i32(0)), code.variable('left', others)];
    const step = code.variable('step', this.words.shrU(1));
    code.while('descend', step, () => {
      const count = code.let('count', this.node(word.add(step)).value);
      const isPast = code.let('past', i32(0).sub(count.le(left)));
      word.set(word.add(step.and(isPast)));
      left.set(left.sub(count.and(isPast)));
      step.set(step.shrU(1));
    });
    const bits = code.variable('bits', this.word(word).value);
    code.for('skipped', 0, left, 1, () => bits.set(bits.and(bits.sub(1))));
    return word.shl(WORD_SHIFT).add(bits.trailingZeros());
  }

  private word(at: I32) {
    return memory.i32(this.tree.add(at.shl(3)));
  }

  private node(at: I32) {
    return memory.i32(this.tree.add(at.shl(3).sub(4)));
  }
}

export function placeSearch(call: WindowCallOf<'search'>, store: RowStore, next: Consumer): Consumer {
  return {
    row(scope) {
      const { code } = scope.kernel;
      const sliding = new SlidingPlaces(scope, store, call.spans, 5);
      const set = new PlaceSet(code, sliding.tree, sliding.places);
      sliding.slide(call.place, (place, change, position) => {
        if (call.finds === 'row' && change.constant === 1n) code.store(set.positionAt(place), position);
        set.cross(place, change);
      });
      const target = sliding.partition.clamped(call.target, i32(call.finds === 'row' ? -1 : 0));
      if (call.finds === 'count') return next.row(scope.define(call.column, { native: set.countBefore(target) }));
      const isOutside = code.let('outside', target.geU(set.size));
      const position = code.variable('position', i32(0));
      code.when(isOutside.not(), () => position.set(set.positionAt(set.placeAfter(target)).value));
      next.row(
        scope.define(call.column, { native: position, isNull: anyOf([isOutside, scope.value(call.target).isNull]) }),
      );
    },
  };
}
