import type { RowGroup } from '../segment.ts';

// A slot is three words: a hash, the serial number of a group (0 if the slot is empty), and a row of that group.
const SLOT_WORDS = 3;
const SERIAL = 1;
const ROW = 2;

/** With linear probing, the search for a free slot takes about six steps at this load, and fifty at 0.9. */
const MAX_LOAD = 0.7;

/**
 * Finds rows by the hash of their key, in those groups that have been added to it. It is only a cache, which all
 * states of a table share, so a failed write has nothing to undo: the next one starts with {@link keepOnly}.
 * Deleting rows does not change a group's list of segments, so that list is its identity.
 */
export class UniqueKeyIndex {
  private readonly serials = new Map<RowGroup['segments'], number>();
  /** A slot whose serial number is not here is stale. */
  private groups = new Map<number, RowGroup>();
  private lastSerial = 0;
  private slots = new Int32Array(SLOT_WORDS);
  private used = 0;

  /** Forgets all other groups, and takes note of these groups' deletions. */
  keepOnly(groups: readonly RowGroup[]): void {
    this.groups = new Map();
    for (const group of groups) {
      const serial = this.serials.get(group.segments);
      if (serial) this.groups.set(serial, group);
    }
    for (const [segments, serial] of this.serials) if (!this.groups.has(serial)) this.serials.delete(segments);
  }

  has(group: RowGroup): boolean {
    return this.serials.has(group.segments);
  }

  /** Makes room for a group's rows, which must be inserted next. */
  begin(group: RowGroup): void {
    if (this.used + group.rows > (MAX_LOAD * this.slots.length) / SLOT_WORDS) this.rebuild(group.rows);
    this.serials.set(group.segments, ++this.lastSerial);
    this.groups.set(this.lastSerial, group);
  }

  /** Inserts a row of the latest group, and shows `meet` each other row that has its hash. */
  insert(hash: number, row: number, meet?: (row: number, otherGroup: RowGroup, otherRow: number) => void): void {
    const { slots } = this;
    let stale = -1;
    let at = this.home(hash);
    for (; slots[at + SERIAL] !== 0; at = this.after(at)) {
      if (slots[at] !== hash) continue;
      const group = this.groups.get(slots[at + SERIAL]);
      if (group) meet?.(row, group, slots[at + ROW]);
      else stale = at;
    }
    // A row of the tail comes back at each merge. Taking its old slot keeps the chains short.
    this.fill(stale < 0 ? at : stale, hash, this.lastSerial, row);
  }

  private home(hash: number): number {
    return (hash & (this.slots.length / SLOT_WORDS - 1)) * SLOT_WORDS;
  }

  private after(at: number): number {
    return at + SLOT_WORDS === this.slots.length ? 0 : at + SLOT_WORDS;
  }

  private fill(at: number, hash: number, serial: number, row: number): void {
    if (this.slots[at + SERIAL] === 0) this.used++;
    this.slots[at] = hash;
    this.slots[at + SERIAL] = serial;
    this.slots[at + ROW] = row;
  }

  /** Drops the stale slots, and leaves the index at most half full once `coming` rows are added. */
  private rebuild(coming: number): void {
    const old = this.slots;
    const rows = [...this.groups.values()].reduce((sum, group) => sum + group.rows, coming);
    this.slots = new Int32Array(SLOT_WORDS * 2 ** Math.ceil(Math.log2(2 * rows)));
    this.used = 0;
    for (let from = 0; from < old.length; from += SLOT_WORDS) {
      if (!this.groups.has(old[from + SERIAL])) continue;
      let at = this.home(old[from]);
      while (this.slots[at + SERIAL] !== 0) at = this.after(at);
      this.fill(at, old[from], old[from + SERIAL], old[from + ROW]);
    }
  }
}
