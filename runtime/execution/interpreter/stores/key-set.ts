import type { Resumable } from '../../../../ir/resumable.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import { inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { withoutNulls } from '../nulls.ts';
import type { Scratch } from '../scratch.ts';
import type { ColumnBuffer } from './column-buffer.ts';
import type { KeyRange } from './join-directory.ts';

/** A byte for each integer of a range, which says whether it is a key. It is small enough to stay in the cache. */
export class KeySet {
  readonly range: KeyRange;
  /** After a 0 that serves for every value outside the range. */
  readonly present: Uint8Array;

  private constructor(range: KeyRange, present: Uint8Array) {
    this.range = range;
    this.present = present;
  }

  static *of(range: KeyRange, { values, nulls, count }: ColumnBuffer, account: Account): Resumable<KeySet> {
    const present = account.allocate(Uint8Array, Math.max(0, range.max - range.min + 1) + 1);
    yield* inSlices(count, (start, end) => {
      for (let row = start; row < end; row++) if (!nulls?.[row]) present[Number(values[row]) - range.min + 1] = 1;
    });
    return new KeySet(range, present);
  }

  /** Lists the positions of the values that are keys, and counts them. */
  findPresent(vector: Vector, scratch: Scratch, kept: Int32Array): number {
    const values = doublesOf(vector, scratch);
    const { count } = scratch;
    const { present } = this;
    const { min, max } = this.range;
    let found = 0;
    for (let i = 0; i < count; i++) {
      const value = values[i];
      kept[found] = i;
      found += present[(value - min + 1) & -(+(value >= min) & +(value <= max))];
    }
    return withoutNulls(kept, found, vector.nulls);
  }
}
