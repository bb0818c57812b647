import type { Entry } from '../../../codegen/abi/run.ts';
import { GROUP_ENTRY_BYTES, slotsOf } from '../../../codegen/abi/store-layout.ts';
import { expected } from '../../../ir/errors.ts';
import type { GroupStore } from '../../../ir/pipelines/stores.ts';
import { indexBits, type Phase, type Piece, type StoreHost, StoreState } from './state.ts';

/** With fewer threads or groups than these, one thread merges sooner than all can sort the groups into partitions. */
const MIN_PARTITIONS = 3;
const MIN_PARTITIONED_GROUPS = 2 ** 12;

/** The groups that one thread merges before the event loop may run. */
const MERGED_GROUPS = 2 ** 15;

export class GroupState extends StoreState<GroupStore> {
  constructor(store: GroupStore, host: StoreHost, isShare = false) {
    super(store, host, isShare);
    if (store.layout === 'bitmap') this.set('directory', this.workspace.zeroed(4 * Math.ceil(slotsOf(store) / 32)));
    if (store.layout !== 'single' && store.layout !== 'array') return;
    const bytes = slotsOf(store) * this.layout.size;
    this.set('records', this.workspace.zeroed(bytes));
    this.set('used', bytes);
  }

  /** Unless groups must stay in order, the main thread fills the whole. */
  share(thread: number): GroupState {
    return thread === 0 && this.store.layout !== 'sorted' ? this : new GroupState(this.store, this.host, true);
  }

  *absorb(shares: readonly StoreState[], pieces: readonly Piece[]): Iterable<Phase> {
    const entry = expected(this.host.entries.merge, 'code to merge groups');
    const { layout } = this.store;
    const groups = shares.reduce((sum, share) => sum + share.count, 0);
    if (layout === 'hash' && shares.length >= MIN_PARTITIONS && groups >= MIN_PARTITIONED_GROUPS) {
      yield* this.mergeByPartition(entry, shares);
      return;
    }
    for (const { share, start, end } of layout === 'sorted' ? pieces : shares.slice(1).map((each) => each.whole)) {
      const step = layout === 'hash' ? MERGED_GROUPS * this.layout.size : end - start;
      for (let at = start; at < end; at += step) {
        yield { entry, calls: [[share.get('records') + at, share.get('records') + Math.min(at + step, end), 0, 1]] };
      }
    }
  }

  /** Each thread picks the groups of one partition out of everybody's, so that no two meet the same group. */
  private *mergeByPartition(entry: Entry, shares: readonly StoreState[]): Iterable<Phase> {
    const all = this.share(1);
    all.append(shares.map((share) => share.whole));
    const [from, end] = [all.get('records'), all.get('records') + all.get('used')];
    this.set('used', 0);
    this.dropDirectory();
    for (const share of shares.slice(1)) share.workspace.clear();
    yield { entry, calls: shares.map((_, partition) => [from, end, partition, shares.length]), fills: true };
    all.workspace.clear();
  }

  override finish(): Iterable<Phase> {
    this.dropDirectory();
    return super.finish();
  }

  private dropDirectory(): void {
    if (this.get('directory') === 0) return;
    this.workspace.free(this.get('directory'));
    this.set('directory', 0);
  }

  override grow(): void {
    super.grow();
    if (this.store.layout === 'hash') this.enlargeDirectory();
  }

  /** Keeps the directory at most two thirds full. Entries hold their hashes, so no record is read. */
  private enlargeDirectory(): void {
    const { workspace } = this;
    const bits = indexBits((1.5 * this.get('capacity')) / this.layout.size);
    if (this.get('directory') !== 0 && this.get('directoryShift') === 32 - bits) return;
    const [old, address] = [this.get('directory'), workspace.zeroed(GROUP_ENTRY_BYTES * 2 ** bits)];
    const words = (start: number, entries: number) => new Int32Array(workspace.memory.bytes.buffer, start, 2 * entries);
    if (old !== 0) {
      rehash(words(old, 2 ** (32 - this.get('directoryShift'))), words(address, 2 ** bits), 32 - bits);
      workspace.free(old);
    }
    this.set('directory', address);
    this.set('directoryShift', 32 - bits);
  }
}

function rehash(from: Int32Array, to: Int32Array, shift: number): void {
  for (let at = 0; at < from.length; at += 2) {
    const tag = from[at];
    if (tag === 0) continue;
    let place = 2 * (tag >>> shift);
    while (to[place] !== 0) place = (place + 2) & (to.length - 1);
    to[place] = tag;
    to[place + 1] = from[at + 1];
  }
}
