import type { Resumable } from '../../../../ir/resumable.ts';
import type { Allocator } from '../../../../storage/vectors/allocator.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';

/**
 * The running states of one aggregate, in numbered slots. Grouping gives each group a slot. A window frame gives one
 * to each node of a segment tree, and builds on `merge`.
 */
export interface States {
  /** Adds empty slots until there are `count`. */
  reserve(count: number): Resumable;
  /** Folds row `i` of the operands into slot `slots[i]`. */
  update(slots: Int32Array, args: readonly Vector[], count: number): void;
  /** Folds in the rows of slot `from`, as if they came after those of slot `into`. */
  merge(into: number, from: number): void;
  clear(slot: number): void;
  /** The columns of the state, for the first `allocator.count` slots. They are valid until a slot changes. */
  columns(allocator: Allocator): Resumable<Vector[]>;
}
