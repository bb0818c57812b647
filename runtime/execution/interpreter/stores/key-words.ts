import { withoutPauses } from '../../../../ir/resumable.ts';
import type { Datum } from '../../../../ir/scalar.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Account } from '../budget.ts';
import { TextInterner } from './text-interner.ts';

/** No key is held as -0, which leaves it free to mean NULL. */
const NULL_KEY = -0;

/** One of the many bit patterns of NaN. */
const NAN_WORDS = [0, 0x7ff80000];

/** Stands for any boxed value that has no number. */
const UNKNOWN_KEY = -0.5;

/**
 * Spells keys of any type as one double each, such that equal keys have equal bits. So one hash table over 32-bit
 * words serves them all. A boxed value gets a serial number plus a half, which no integer equals.
 */
export class KeyWords {
  readonly #account: Account;
  readonly #interner: TextInterner;
  #doubles = new Float64Array(0);
  #words = new Int32Array(0);

  constructor(account: Account) {
    this.#account = account;
    this.#interner = new TextInterner(account);
  }

  /** Two words for each key, row after row, valid until the next call. Only `learn` lets new values get a number. */
  spell(keys: readonly Vector[], count: number, learn: boolean): Int32Array {
    const width = keys.length;
    if (count * width > this.#doubles.length) {
      this.#doubles = withoutPauses(this.#account.grow(Float64Array, this.#doubles, count * width));
      this.#words = new Int32Array(this.#doubles.buffer);
    }
    const out = this.#doubles;
    for (let k = 0; k < width; k++) {
      const { values, nulls } = keys[k];
      if (values instanceof Float64Array) {
        for (let i = 0; i < count; i++) out[i * width + k] = values[i] + 0;
        for (let i = 0; i < count; i++) if (Number.isNaN(values[i])) this.#words.set(NAN_WORDS, 2 * (i * width + k));
      } else {
        for (let i = 0; i < count; i++) if (!nulls?.[i]) out[i * width + k] = this.#numberOf(values[i], learn);
      }
      if (nulls) for (let i = 0; i < count; i++) if (nulls[i]) out[i * width + k] = NULL_KEY;
    }
    return this.#words;
  }

  #numberOf(value: Datum, learn: boolean): number {
    if (typeof value === 'number') return value;
    // A `Map` hashes a bigint by its low bits alone, and those are alike in most intervals.
    const text = typeof value === 'string' ? value : value.toString(16);
    const serial = this.#interner.numberOf(text, learn);
    return serial === undefined ? UNKNOWN_KEY : serial + 0.5;
  }
}

/** Whether two keys of `width` words are equal. */
export function sameWords(a: Int32Array, aStart: number, b: Int32Array, bStart: number, width: number): boolean {
  for (let w = 0; w < width; w++) if (a[aStart + w] !== b[bStart + w]) return false;
  return true;
}
