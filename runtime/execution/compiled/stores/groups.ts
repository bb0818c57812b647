import { GROUP_ENTRY_BYTES, slotsOf } from '../../../../codegen/abi/store-layout.ts';
import { expected } from '../../../../ir/errors.ts';
import type { GroupStore } from '../../../../ir/pipelines/stores.ts';
import type { CompiledFunction } from '../linking/modules.ts';
import { type Phase, rangesOf, rehashing } from './phases.ts';
import { bytesIn, indexBits, type RecordRange, StoreState } from './state.ts';

/** A table takes no more than this share of the memory that is left before it has a group. */
const PRESIZED_SHARE = 1 / 256;

export class GroupState extends StoreState<GroupStore> {
  protected *prepare(): Iterable<Phase> {
    const { layout } = this.store;
    if (layout === 'sorted') yield* this.headStart();
    if (layout === 'hash' && this.store.isLarge) yield* this.presize();
    if (layout === 'bitmap') yield* this.addZeros('directory', 4 * Math.ceil(slotsOf(this.store) / 32));
    if (layout !== 'single' && layout !== 'array') return;
    this.set('used', slotsOf(this.store) * this.layout.size);
    yield* this.addZeros('records', this.get('used'));
  }

  /** Spares a large table its first rehashes, for each of which a worker would wait. Estimates may be far too high. */
  private *presize(): Iterable<Phase> {
    const { size } = this.layout;
    const affordable = (PRESIZED_SHARE * this.workspace.memory.availableBytes) / (size + 3 * GROUP_ENTRY_BYTES);
    const groups = Math.ceil(Math.min(this.store.expectedGroups ?? 0, this.host.morselRows, affordable));
    yield* this.reserve(Math.max(1, groups) * size);
    yield* this.enlargeDirectory();
  }

  /** Unless groups must stay in order, the main thread fills the whole. */
  share(thread: number): GroupState {
    return thread === 0 && this.store.layout !== 'sorted' ? this : new GroupState(this.store, this.host, true);
  }

  *absorb(shares: readonly GroupState[], ranges: readonly RecordRange[]): Iterable<Phase> {
    const merge = this.functionFor('merge');
    const mergePartition = this.functionFor('merge_partition');
    if (mergePartition) return yield* this.mergeByPartition(mergePartition, shares);
    const entry = expected(merge, 'code to merge groups');
    const { layout } = this.store;
    if (layout === 'sorted') return yield* this.joinRanges(entry, ranges);
    for (const share of shares.slice(1)) {
      const [from, to] = [share.get('records'), this.get('records')];
      const calls = share.morsels.map(([start, end]) => [start, end, to + start - from]);
      if (layout === 'array') yield { entry, calls, shares };
      else
        for (const args of calls) {
          if (this.needsRoom()) yield* this.grow();
          yield { entry, calls: [args] };
        }
    }
  }

  /** Groups that arrive in order can be the same only where two ranges meet. */
  private *joinRanges(entry: CompiledFunction, ranges: readonly RecordRange[]): Iterable<Phase> {
    const { size } = this.layout;
    yield* this.reserve(bytesIn(ranges));
    for (const { share, start, end } of ranges) {
      const first = share.get('records') + start;
      yield { entry, calls: [[first, first + size]] };
      yield* this.append([{ share, start: start + size, end }]);
    }
  }

  /**
   * A directory is in the order of its hashes, so a range of it is a partition. From the last table to the second,
   * the threads take its partitions, and merge each group into an earlier table that has it too. The groups that are
   * left are all different, and need only be put together.
   */
  private *mergeByPartition(entry: CompiledFunction, shares: readonly GroupState[]): Iterable<Phase> {
    const tables = shares.filter(({ count }) => count > 0);
    const others = tables.filter((table) => table !== this);
    const headers = this.workspace.copyOf(Uint32Array.from(tables, ({ header }) => header));
    const marks = new Map(others.map((table) => [table, table.workspace.zeroed(table.count)]));
    for (const [at, table] of [...tables.entries()].slice(1).reverse()) {
      const [directory, own] = [
        table.get('directory'),
        [headers, headers + 4 * at, expected(marks.get(table), 'marks')],
      ];
      const partitions = rangesOf(table.directoryBytes, this.host.morselRows * GROUP_ENTRY_BYTES);
      yield { entry, calls: partitions.map(([start, end]) => [directory + start, directory + end, ...own]), shares };
    }
    for (const table of tables) table.dropDirectory();
    for (const [table, merged] of marks) {
      yield* this.appendUnmerged(table, merged);
      table.workspace.clear();
    }
  }

  private *appendUnmerged(table: GroupState, marks: number): Iterable<Phase> {
    const { size } = this.layout;
    let bytes = 0;
    const calls = table.morsels.map(([start, end], at) => {
      const [first, before] = [marks + at * this.host.morselRows, bytes];
      bytes += end - start - size * countMarks(this.workspace.memory.bytes, first, first + (end - start) / size);
      return [start, end, first, before];
    });
    const to = yield* this.extend(bytes);
    yield {
      entry: expected(this.functionFor('copy_unmerged'), 'code to copy groups'),
      calls: calls.map(([start, end, first, before]) => [start, end, first, to + before]),
    };
  }

  *finish(): Iterable<Phase> {
    this.dropDirectory();
    this.trim();
    const compact = this.functionFor('compact');
    if (compact) yield { entry: compact, calls: this.morsels, inOrder: true };
  }

  override *grow(): Iterable<Phase> {
    yield* super.grow();
    if (this.store.layout === 'hash') yield* this.enlargeDirectory();
  }

  /** Keeps the directory at most two thirds full. */
  private *enlargeDirectory(): Iterable<Phase> {
    const bits = indexBits((1.5 * this.get('capacity')) / this.layout.size);
    const [old, oldBytes] = [this.get('directory'), this.directoryBytes];
    if (oldBytes >= GROUP_ENTRY_BYTES * 2 ** bits) return;
    this.set('directoryShift', 32 - bits);
    yield* this.addZeros('directory', GROUP_ENTRY_BYTES * 2 ** bits);
    yield* rehashing(this.workspace.memory, [old, this.get('directory'), oldBytes], 32 - bits);
    if (old !== 0) this.workspace.free(old);
  }

  private get directoryBytes(): number {
    return this.get('directory') && GROUP_ENTRY_BYTES * 2 ** (32 - this.get('directoryShift'));
  }
}

function countMarks(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) count += bytes[at];
  return count;
}
