import { internalError } from '../../../ir/errors.ts';

// A slot is three words: a hash (0 if the slot is empty), the number of a group of rows, and a row of that group.
const SLOT_WORDS = 3;
const GROUP = 1;
const ROW = 2;

/** With linear probing, the search for a free slot takes about six steps at this load, and fifty at 0.9. */
const MAX_LOAD = 0.7;

const slotsFor = (rows: number): number => 2 ** Math.ceil(Math.log2(rows / MAX_LOAD + 1));

/** Finds rows by a hash, which is never 0. It does not grow, and holds no keys, so whoever finds a row must compare it. */
export class RowHashTable {
  private readonly slots: Int32Array;
  private readonly mask: number;
  private used = 0;

  constructor(rows: number) {
    this.mask = slotsFor(rows) - 1;
    this.slots = new Int32Array(SLOT_WORDS * slotsFor(rows));
  }

  static bytesFor(rows: number): number {
    return Int32Array.BYTES_PER_ELEMENT * SLOT_WORDS * slotsFor(rows);
  }

  insert(hash: number, group: number, row: number): void {
    const { slots, mask } = this;
    let at = (hash & mask) * SLOT_WORDS;
    while (slots[at] !== 0) at = this.after(at);
    if (++this.used > mask) throw internalError('a hash table of keys is full');
    slots[at] = hash;
    slots[at + GROUP] = group;
    slots[at + ROW] = row;
  }

  /** Shows `visit` each row that has the hash, and hands it `asker`. */
  find(hash: number, asker: number, visit: (asker: number, group: number, row: number) => void): void {
    const { slots } = this;
    for (let at = (hash & this.mask) * SLOT_WORDS; slots[at] !== 0; at = this.after(at))
      if (slots[at] === hash) visit(asker, slots[at + GROUP], slots[at + ROW]);
  }

  private after(at: number): number {
    return at + SLOT_WORDS === this.slots.length ? 0 : at + SLOT_WORDS;
  }
}
