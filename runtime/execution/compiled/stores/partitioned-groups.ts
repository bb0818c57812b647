import {
  inlineKeysOf,
  mergingBitsFor,
  PARTITION,
  PARTITION_BYTES,
  POOL,
  pageBytesOf,
} from '../../../../codegen/abi/group-pages.ts';
import { GROUP_ENTRY_BYTES } from '../../../../codegen/abi/store-layout.ts';
import { expected } from '../../../../ir/errors.ts';
import type { GroupStore } from '../../../../ir/pipelines/stores.ts';
import type { Phase } from './phases.ts';
import { indexBits, StoreState } from './state.ts';

/** A morsel has this many rows for each pair in the directory of recent groups. */
const ROWS_PER_PAIR = 8;

/**
 * A morsel has between so many rows for each partition. The pages that are being filled should stay in the cache too, so
 * there are more than the fewest partitions only if each would get over a morsel of groups.
 */
const ROWS_PER_PARTITION = { most: 512, least: 64 };

/** Each partition takes a page, and those of one thread take no more than this share of the memory that is left. */
const FIRST_PAGES_SHARE = 1 / 64;

/** Repeated groups are first looked for when the pages take this many bytes for each row of a morsel. */
const FIRST_CHECK_BYTES = 128;

/** A worker stands still while it asks for a slab, so slabs are large, but for this share of the memory that is left. */
const [MAX_SLAB_BYTES, SLAB_SHARE] = [2 ** 24, 1 / 16];

/** A guess at the length of a key. */
const TEXT_BYTES = 64;

/** After a check, the pages in use may grow by this factor until the next. */
const GROWTH = 4;

/** The share of the partitions that tell how often groups repeat in all. */
const SAMPLE = 1 / 64;

/** Partitions from the first number to before the second. */
type Span = readonly [number, number];

/** A `partitioned` grouping, or one thread's share of it. `codegen/stores/groups/partitions.ts` tells how it works. */
export class PartitionedGroups extends StoreState<GroupStore> {
  /** The whole is the first. All of them last until it is finished. */
  private shares: PartitionedGroups[] = [this];
  private partitions = 0;
  private readonly slabs: number[] = [];
  private slabBytes = 0;
  private pairBits = indexBits(this.host.morselRows / ROWS_PER_PAIR);
  private checkAtBytes = 0;

  protected *prepare(): Iterable<Phase> {
    const { morselRows } = this.host;
    const { availableBytes } = this.workspace.memory;
    const affordable = (FIRST_PAGES_SHARE * availableBytes) / pageBytesOf(this.store);
    const wanted = Math.max(morselRows / ROWS_PER_PARTITION.most, (this.store.expectedGroups ?? 0) / morselRows);
    this.partitions ||= 2 ** indexBits(Math.min(wanted, morselRows / ROWS_PER_PARTITION.least, affordable));
    this.set('pool', this.workspace.zeroed(offsetOf(this.partitions)));
    this.setInPool(POOL.partitionMask, (this.partitions - 1) * PARTITION_BYTES);
    this.scheduleCheck();
    yield* this.grow();
    yield* this.forgetRecent(this.pairBits);
  }

  share(thread: number): PartitionedGroups {
    this.shares[thread] ??= Object.assign(new PartitionedGroups(this.store, this.host), {
      partitions: this.partitions,
    });
    return this.shares[thread];
  }

  absorb(): Iterable<Phase> {
    return [];
  }

  override dismiss(): void {}

  /** Gives the pool a slab to cut pages from. */
  override grow(): Iterable<Phase> {
    const pageBytes = pageBytesOf(this.store);
    const { store, layout, workspace } = this;
    const expectedBytes = (store.expectedGroups ?? 0) * (layout.size + TEXT_BYTES * inlineKeysOf(store).length);
    const wanted = Math.max(this.slabBytes, expectedBytes);
    const ample = Math.min(wanted, MAX_SLAB_BYTES, SLAB_SHARE * workspace.memory.availableBytes);
    const bytes = pageBytes * Math.max(this.partitions + 1, Math.floor(ample / pageBytes));
    const slab = this.workspace.allocate(bytes);
    this.slabs.push(slab);
    this.slabBytes += bytes;
    this.setInPool(POOL.next, slab);
    this.setInPool(POOL.end, slab + bytes);
    return [];
  }

  override get mayCrowd(): boolean {
    return true;
  }

  override get isCrowded(): boolean {
    return this.usedBytes > this.checkAtBytes;
  }

  /** Where groups come again after they are forgotten, merges them early, so that memory does not grow with the rows. */
  override *thinOut(): Iterable<Phase> {
    const sample: Span = [0, Math.ceil(SAMPLE * this.partitions)];
    const before = this.entriesIn(sample);
    yield* this.combine(sample);
    const left = this.entriesIn(sample) / Math.max(1, before);
    const pays = left < 1 / 2 || (1 - left) * this.usedBytes > this.spareBytes / 4;
    if (pays) yield* this.combine([sample[1], this.partitions]);
    // A directory that is a few times larger still misses the cache less dearly than it would miss the groups.
    const roomy = pays ? indexBits(this.entriesIn([0, this.partitions])) : 0;
    if (roomy <= indexBits(2 * this.host.morselRows)) this.pairBits = Math.max(this.pairBits, roomy);
    for (const share of this.shares) yield* share.forgetRecent(this.pairBits);
    this.scheduleCheck();
  }

  *finish(): Iterable<Phase> {
    const all: Span = [0, this.partitions];
    yield* this.combine(all);
    const { size } = this.layout;
    const pool = this.get('pool');
    let to = yield* this.extend(size * this.entriesIn(all));
    const calls = this.cut(all).map((span) => {
      const start = to;
      to += size * this.entriesIn(span);
      return [...span.map((partition) => pool + offsetOf(partition)), start];
    });
    yield { entry: expected(this.functionFor('gather'), 'code to gather groups'), calls };
    if (inlineKeysOf(this.store).length > 0) return;
    for (const { slabs } of this.shares) for (const slab of slabs.splice(0)) this.workspace.free(slab);
  }

  /** Merges the records of each group. That moves them, so the directories of recent groups are gone afterwards. */
  private *combine(span: Span): Iterable<Phase> {
    const { shares, workspace } = this;
    let most = 0;
    for (let at = span[0]; at < span[1]; at++) most = Math.max(most, this.entriesIn([at, at + 1]));
    for (const share of shares) {
      share.dropDirectory();
      share.set('directory', workspace.allocate(GROUP_ENTRY_BYTES * 2 ** mergingBitsFor(most)));
    }
    const pools = workspace.copyOf(Uint32Array.from(shares, (share) => share.get('pool')));
    const calls = this.cut(span).map((each) => [...each.map(offsetOf), pools, pools + 4 * shares.length]);
    yield { entry: expected(this.functionFor('combine'), 'code to combine groups'), calls, shares };
    workspace.free(pools);
    for (const share of shares) share.dropDirectory();
  }

  /** Cuts a span into some with about a morsel of entries each. */
  private cut([first, end]: Span): Span[] {
    const spans: Span[] = [];
    for (let [start, at, entries] = [first, first + 1, 0]; at <= end; at++) {
      entries += this.entriesIn([at - 1, at]);
      if (entries < this.host.morselRows / 2 && at < end) continue;
      spans.push([start, at]);
      [start, entries] = [at, 0];
    }
    return spans;
  }

  private entriesIn([first, end]: Span): number {
    const { view } = this.workspace.memory;
    let entries = 0;
    for (const share of this.shares) {
      const counts = share.get('pool') + PARTITION.count;
      for (let at = first; at < end; at++) entries += view.getUint32(counts + offsetOf(at), true);
    }
    return entries;
  }

  /** The pages that hold entries. While threads run, this is only about right. */
  private get usedBytes(): number {
    const { view } = this.workspace.memory;
    const pages = this.shares.reduce((sum, share) => sum + view.getInt32(share.get('pool') + POOL.taken, true), 0);
    return pages * pageBytesOf(this.store);
  }

  /** The room that more pages could take. */
  private get spareBytes(): number {
    const allocated = this.shares.reduce((sum, { slabBytes }) => sum + slabBytes, 0);
    return allocated - this.usedBytes + this.workspace.memory.availableBytes;
  }

  private scheduleCheck(): void {
    const { usedBytes } = this;
    // Each thread takes a page for each partition anew.
    const least = this.shares.length * this.partitions * pageBytesOf(this.store);
    const wanted = Math.max(FIRST_CHECK_BYTES * this.host.morselRows, (GROWTH - 1) * usedBytes);
    this.checkAtBytes = usedBytes + Math.max(least, Math.min(wanted, this.spareBytes / 3));
  }

  private forgetRecent(pairBits: number): Iterable<Phase> {
    this.set('directoryShift', 32 - pairBits);
    return this.addZeros('directory', 2 * GROUP_ENTRY_BYTES * 2 ** pairBits);
  }

  private setInPool(offset: number, value: number): void {
    this.workspace.memory.view.setUint32(this.get('pool') + offset, value, true);
  }
}

const offsetOf = (partition: number): number => POOL.partitions + partition * PARTITION_BYTES;
