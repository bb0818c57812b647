import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Account } from '../budget.ts';
import type { Scratch } from '../scratch.ts';
import type { KeyNumbering } from './key-numbering.ts';
import { KeyWords, sameWords } from './key-words.ts';

/** Numbers keys of which the equal ones arrive together, by comparing each with the one before it. */
export class SortedIndex implements KeyNumbering {
  size = 0;
  readonly #speller: KeyWords;
  /** The words of the last key of the previous batch. */
  #latest: Int32Array | undefined;

  constructor(account: Account) {
    this.#speller = new KeyWords(account);
  }

  insert(keys: readonly Vector[], scratch: Scratch): Int32Array {
    const { count } = scratch;
    const width = 2 * keys.length;
    const words = this.#speller.spell(keys, count, true);
    const ids = scratch.ints();
    let id = this.#latest && sameWords(this.#latest, 0, words, 0, width) ? this.size - 1 : this.size;
    ids[0] = id;
    for (let i = 1; i < count; i++) {
      if (!sameWords(words, (i - 1) * width, words, i * width, width)) id++;
      ids[i] = id;
    }
    this.size = id + 1;
    this.#latest = words.slice((count - 1) * width, count * width);
    return ids;
  }
}
