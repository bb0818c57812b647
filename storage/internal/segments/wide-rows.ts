import type { Limbs } from '../encodings/sequences/limbs.ts';

/** The integers of a segment that are not safe, by row, in 128 bits each. */
export class WideRows {
  private readonly words: Int32Array;
  private readonly longs: BigInt64Array;
  /** The limbs that the widest needs, or 0 while there is none. */
  private width: 0 | Limbs['width'] = 0;

  constructor(capacity: number) {
    this.words = new Int32Array(4 * capacity);
    this.longs = new BigInt64Array(this.words.buffer);
  }

  get isUsed(): boolean {
    return this.width > 0;
  }

  /** Takes the integers for the rows from `first` on that have NaN in `safe`. They lie in order, or in the given places. */
  fill(first: number, safe: Float64Array, { words: from, width }: Limbs, places: Int32Array | undefined): void {
    const { words } = this;
    let widest = this.width;
    for (let i = 0, to = 4 * first; i < safe.length; i++, to += 4) {
      if (!Number.isNaN(safe[i])) continue;
      const at = width * (places ? places[i] : i);
      const sign = from[at + 1] >> 31;
      words[to] = from[at];
      words[to + 1] = from[at + 1];
      words[to + 2] = width > 2 ? from[at + 2] : sign;
      words[to + 3] = width > 2 ? from[at + 3] : sign;
      if (widest < 4) widest = words[to + 2] === sign && words[to + 3] === sign ? 2 : 4;
    }
    this.width = widest;
  }

  set(row: number, value: bigint): void {
    this.longs[2 * row] = value;
    this.longs[2 * row + 1] = value >> 64n;
    if (this.width < 4) this.width = BigInt.asIntN(64, value) === value ? 2 : 4;
  }

  copy(from: number, to: number): void {
    this.words.copyWithin(4 * to, 4 * from, 4 * from + 4);
  }

  /** Forgets the rows, and gives them among the safe integers, which have NaN in their places. They hold until the next is set. */
  take(safe: Float64Array): Limbs {
    const width = this.width || 2;
    const { words } = this;
    for (let row = 0, from = 0, to = 0; row < safe.length; row++, from += 4, to += width) {
      if (!Number.isNaN(safe[row])) {
        const high = Math.floor(safe[row] / 2 ** 32);
        words[from] = safe[row] - high * 2 ** 32;
        words[from + 1] = high;
        words[from + 2] = words[from + 3] = high >> 31;
      }
      words[to] = words[from];
      words[to + 1] = words[from + 1];
    }
    this.width = 0;
    return { words: words.subarray(0, width * safe.length), width };
  }
}
