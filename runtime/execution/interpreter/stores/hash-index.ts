import type { Resumable } from '../../../../ir/resumable.ts';
import { NO_ROW } from '../../../../storage/vectors/gather.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import { inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';
import type { Scratch } from '../scratch.ts';
import type { KeyNumbering } from './key-numbering.ts';
import { KeyWords, sameWords } from './key-words.ts';

/** Numbers keys through a hash table with linear probing, which is at most half full. */
export class HashIndex implements KeyNumbering {
  size = 0;
  readonly #account: Account;
  readonly #speller: KeyWords;
  /** Words in a key. */
  readonly #width: number;
  /** Pairs of a hash and one more than the number of its key, so that most misses touch no key. */
  #slots: Int32Array;
  #keys = new Int32Array(0);

  constructor(keyCount: number, account: Account) {
    this.#account = account;
    this.#speller = new KeyWords(account);
    this.#width = 2 * keyCount;
    this.#slots = account.allocate(Int32Array, 4);
  }

  insert(keys: readonly Vector[], scratch: Scratch): Int32Array {
    return this.#locate(keys, scratch, true);
  }

  /** The number of each row's key, or {@link NO_ROW}. */
  find(keys: readonly Vector[], scratch: Scratch): Int32Array {
    return this.#locate(keys, scratch, false);
  }

  *reserve(size: number): Resumable {
    this.#keys = yield* this.#account.grow(Int32Array, this.#keys, size * this.#width);
    const old = this.#slots;
    if (4 * size <= old.length) return;
    const slots = this.#account.allocate(Int32Array, 2 ** Math.ceil(Math.log2(4 * size)));
    yield* inSlices(old.length / 2, (start, end) => rehash(old, 2 * start, 2 * end, slots));
    this.#account.free(old);
    this.#slots = slots;
  }

  #locate(columns: readonly Vector[], scratch: Scratch, insert: boolean): Int32Array {
    const { count } = scratch;
    const words = this.#speller.spell(columns, count, insert);
    const [slots, keys, width] = [this.#slots, this.#keys, this.#width];
    const mask = slots.length - 2;
    const hashes = hashRows(words, width, count, scratch.ints());
    const ids = scratch.ints();
    for (let i = 0; i < count; i++) {
      const hash = hashes[i];
      let slot = hash & mask;
      let id = slots[slot + 1] - 1;
      while (id !== NO_ROW && !(slots[slot] === hash && sameWords(keys, id * width, words, i * width, width))) {
        slot = (slot + 2) & mask;
        id = slots[slot + 1] - 1;
      }
      if (id === NO_ROW && insert) {
        id = this.size++;
        slots[slot] = hash;
        slots[slot + 1] = id + 1;
        for (let w = 0; w < width; w++) keys[id * width + w] = words[i * width + w];
      }
      ids[i] = id;
    }
    return ids;
  }
}

function rehash(old: Int32Array, start: number, end: number, slots: Int32Array): void {
  const mask = slots.length - 2;
  for (let from = start; from < end; from += 2) {
    if (old[from + 1] === 0) continue;
    let slot = old[from] & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = old[from];
    slots[slot + 1] = old[from + 1];
  }
}

function hashRows(words: Int32Array, width: number, count: number, hashes: Int32Array): Int32Array {
  for (let i = 0, at = 0; i < count; i++) {
    let hash = 0;
    for (const end = at + width; at < end; at++) {
      hash = Math.imul(hash ^ words[at] ^ (words[at] >>> 16), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash, 0x2c1b3c6d);
    hashes[i] = hash ^ (hash >>> 16);
  }
  return hashes;
}
