import { copyLimbs, type Limbs, limbsOfNumbers } from '../encodings/sequences/limbs.ts';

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

  setHalves(row: number, low: number, high: number): void {
    const { words } = this;
    words[4 * row] = low;
    words[4 * row + 1] = high;
    words[4 * row + 2] = words[4 * row + 3] = high >> 31;
    this.width ||= 2;
  }

  set(row: number, value: bigint): void {
    this.longs[2 * row] = value;
    this.longs[2 * row + 1] = value >> 64n;
    if (this.width < 4) this.width = BigInt.asIntN(64, value) === value ? 2 : 4;
  }

  copy(from: number, to: number): void {
    this.words.copyWithin(4 * to, 4 * from, 4 * from + 4);
  }

  /** Forgets the rows, and gives them among the safe integers, which have NaN in their places. */
  take(safe: Float64Array): Limbs {
    const width = this.width || 2;
    let limbs = limbsOfNumbers(safe);
    if (width > limbs.width) {
      const narrow = limbs;
      limbs = { words: new Int32Array(width * safe.length), width };
      copyLimbs(narrow, limbs);
    }
    const [from, to] = [this.words, limbs.words];
    for (let row = 0; row < safe.length; row++) {
      if (Number.isNaN(safe[row]))
        for (let limb = 0; limb < width; limb++) to[width * row + limb] = from[4 * row + limb];
    }
    this.width = 0;
    return limbs;
  }
}
