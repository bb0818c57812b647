import type { UniqueKey } from '../../../ir/catalog.ts';
import type { Memory } from '../../memory/memory.ts';
import type { RowGroup } from '../segment.ts';
import type { KeyValues } from './key-values.ts';
import { RowHashTable } from './row-hash-table.ts';

/** An index can be neither evicted nor spilled, so it leaves most of the memory to queries. */
const MAX_MEMORY_SHARE = 1 / 3;

/** Deleting rows does not change a group's list of segments, so that list is its identity. */
type GroupIdentity = RowGroup['segments'];

interface TableState {
  readonly groups: readonly RowGroup[];
}

const indexes = new WeakMap<UniqueKey, KeyIndex>();

/**
 * Finds rows by the hash of their key, in those groups that have been added to it. It is only a cache, which all
 * states of a table share. Groups never change and each state heeds only its own, so the index serves any snapshot,
 * and a failed write has nothing to undo. It counts towards the memory limit until the last state is freed.
 */
export class KeyIndex {
  /** The rows that lookups have had to scan for want of it, less those that they have since added. */
  scannedRows = 0;
  private readonly states = new Set<TableState>();
  private readonly serials = new Map<GroupIdentity, number>();
  /** The rows of each group. A slot whose serial number is not here is stale. */
  private readonly sizes = new Map<number, number>();
  private lastSerial = 0;
  private rows = new RowHashTable(0);
  private bytes = 0;

  private constructor(private readonly memory: Memory) {}

  static of(key: UniqueKey, memory: Memory): KeyIndex {
    const index = indexes.get(key) ?? new KeyIndex(memory);
    indexes.set(key, index);
    return index;
  }

  join(state: TableState): void {
    this.states.add(state);
  }

  leave(state: TableState): void {
    this.states.delete(state);
    if (this.states.size === 0) this.clear();
  }

  /** Forgets the groups that neither a state has, nor the write that is under way. */
  prune(written: readonly RowGroup[]): void {
    const kept = new Set<GroupIdentity>();
    for (const { groups } of [...this.states, { groups: written }])
      for (const group of groups) kept.add(group.segments);
    for (const [identity, serial] of this.serials) {
      if (kept.has(identity)) continue;
      this.serials.delete(identity);
      this.sizes.delete(serial);
    }
  }

  /** The number by which {@link find} tells of a group, if that has been added. */
  serialOf(group: RowGroup): number | undefined {
    return this.serials.get(group.segments);
  }

  /** Makes room for these groups, unless that would take too much of the memory. */
  makeRoom(groups: readonly RowGroup[]): boolean {
    const coming = groups.reduce((sum, group) => sum + (this.serialOf(group) ? 0 : group.rows), 0);
    if (coming === 0 || this.rows.hasRoomFor(coming)) return true;
    // With a quarter to spare, stale slots cannot bring on one rebuild after another.
    const capacity = 1.25 * [...this.sizes.values()].reduce((sum, rows) => sum + rows, coming) + 1;
    const bytes = RowHashTable.bytesFor(capacity);
    if (bytes > MAX_MEMORY_SHARE * (this.memory.availableBytes + this.bytes)) return false;
    const rebuilt = new RowHashTable(capacity);
    this.memory.reserve(bytes - this.bytes);
    this.rows.copyTo(rebuilt, this.sizes);
    [this.rows, this.bytes] = [rebuilt, bytes];
    return true;
  }

  /** Adds a group if it is new, and tells whether there was room. Its deleted rows may be live in another state. */
  add(group: RowGroup, values: KeyValues): boolean {
    if (this.serialOf(group)) return true;
    if (!this.makeRoom([group])) return false;
    const hashes = values.hashesIn(group);
    const serial = ++this.lastSerial;
    this.serials.set(group.segments, serial);
    this.sizes.set(serial, group.rows);
    // A row of the tail comes back at each merge. Taking its old slot keeps the chains short.
    for (let row = 0; row < hashes.length; row++)
      if (hashes[row] !== 0) this.rows.insert(hashes[row], serial, row, this.sizes);
    return true;
  }

  /** Shows `visit` each row that has one of the hashes, whichever state it belongs to. */
  find(hashes: Int32Array, visit: (at: number, serial: number, row: number) => void): void {
    for (let at = 0; at < hashes.length; at++) if (hashes[at] !== 0) this.rows.find(hashes[at], at, visit);
  }

  private clear(): void {
    this.memory.reserve(-this.bytes);
    [this.rows, this.bytes, this.scannedRows] = [new RowHashTable(0), 0, 0];
    this.serials.clear();
    this.sizes.clear();
  }
}
