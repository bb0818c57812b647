import type { Memory } from '../../memory/memory.ts';
import type { RowGroup } from '../segment.ts';
import { GroupIndex } from './group-index.ts';
import type { IndexedColumns, KeyValues } from './key-values.ts';

/** An index can be neither evicted nor spilled, so it leaves most of the memory to queries. */
const MAX_MEMORY_SHARE = 1 / 3;

/** Deleting rows does not change a group's list of segments, so that list is its identity. */
type GroupIdentity = RowGroup['segments'];

interface TableState {
  readonly groups: readonly RowGroup[];
}

const indexes = new WeakMap<IndexedColumns, KeyIndex>();

/**
 * Finds rows by the hash of some columns, with a {@link GroupIndex} for each row group that has been added to it. So it
 * grows and shrinks a group at a time, and is never rebuilt. It is only a cache, which all states of a table share.
 * Groups never change and each state asks only for its own, so the index serves any snapshot, and a failed write has
 * nothing to undo. It counts towards the memory limit until the last state is freed.
 */
export class KeyIndex {
  /** The rows that lookups have had to scan for want of it, less those that they have since added. */
  scannedRows = 0;
  private readonly states = new Set<TableState>();
  private readonly parts = new Map<GroupIdentity, { readonly index: GroupIndex; readonly bytes: number }>();
  private bytes = 0;

  private constructor(private readonly memory: Memory) {}

  static of(key: IndexedColumns, memory: Memory): KeyIndex {
    const index = indexes.get(key) ?? new KeyIndex(memory);
    indexes.set(key, index);
    return index;
  }

  join(state: TableState): void {
    this.states.add(state);
  }

  leave(state: TableState): void {
    this.states.delete(state);
    if (this.states.size === 0) this.prune([]);
  }

  /** Forgets the groups that neither a state has, nor the write that is under way. */
  prune(written: readonly RowGroup[]): void {
    const kept = new Set<GroupIdentity>();
    for (const { groups } of [...this.states, { groups: written }])
      for (const group of groups) kept.add(group.segments);
    for (const [identity, { bytes }] of this.parts) {
      if (kept.has(identity)) continue;
      this.parts.delete(identity);
      this.reserve(-bytes);
    }
  }

  /** A group's part of the index, if that has been added. */
  partFor(group: RowGroup): GroupIndex | undefined {
    return this.parts.get(group.segments)?.index;
  }

  /** Adds a new group, unless that would take too much of the memory. Its deleted rows may be live in another state. */
  add(group: RowGroup, values: KeyValues): GroupIndex | undefined {
    const bytes = GroupIndex.bytesFor(group.rows);
    if (this.bytes + bytes > MAX_MEMORY_SHARE * (this.memory.availableBytes + this.bytes)) return undefined;
    const index = new GroupIndex(values.hashesIn(group));
    this.reserve(bytes);
    this.parts.set(group.segments, { index, bytes });
    return index;
  }

  private reserve(bytes: number): void {
    this.memory.reserve(bytes);
    this.bytes += bytes;
  }
}
