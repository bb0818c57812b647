import { HEADER, isChained, keySetWords, spanOf } from '../../../../codegen/abi/store-layout.ts';
import type { JoinStore } from '../../../../ir/pipelines/stores.ts';
import { hull, INT64, type Range } from '../../../../ir/range.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import { bulkOperationsOn } from '../linking/library.ts';
import type { Phase } from './phases.ts';
import { indexBits, type RecordRange, type StoreHost, StoreState } from './state.ts';

/** With three bits for a key, this lets through about one absent key in a hundred. */
const BLOOM_BITS_PER_KEY = 16;

/** The bounds of the first key in a join store. */
export function keyBoundsOf({ view }: Memory, { header }: StoreState): Range {
  return { min: view.getBigInt64(header + HEADER.minKey, true), max: view.getBigInt64(header + HEADER.maxKey, true) };
}

export class JoinState extends StoreState<JoinStore> {
  private readonly parent: JoinState | undefined;

  constructor(store: JoinStore, host: StoreHost, parent?: JoinState) {
    super(store, host, parent !== undefined);
    this.parent = parent;
    this.setKeyBounds({ min: INT64.max, max: INT64.min });
  }

  /** Threads write to different slots of an array, so they all use the whole's. */
  protected *prepare(): Iterable<Phase> {
    const { store, parent } = this;
    const { layout, keySet } = store;
    if (isChained(store)) yield* this.headStart();
    if (layout === 'hash' || (parent && isChained(store))) return;
    const slots = spanOf(store.keys[0]) + 1;
    if (keySet) yield* this.addZeros('keySet', (layout === 'ranked' ? 8 : 4) * keySetWords(store));
    if (layout === 'array')
      this.set('records', parent?.get('records') ?? this.workspace.allocate(slots * this.layout.size));
    if (layout === 'direct') yield* this.addZeros('directory', 4 * slots);
  }

  share(): JoinState {
    return new JoinState(this.store, this.host, this);
  }

  *absorb(shares: readonly StoreState[], ranges: readonly RecordRange[]): Iterable<Phase> {
    if (isChained(this.store)) yield* this.append(ranges);
    else for (const share of shares) this.addKeysOf(share);
  }

  *finish(): Iterable<Phase> {
    const { count } = this;
    const { layout, keySet } = this.store;
    const noteKeys = this.functionFor('note_keys');
    const rankKeys = this.functionFor('rank_keys');
    const link = this.functionFor('link');
    this.trim();
    if (layout === 'hash') yield* this.addTable('directory', 'directoryShift', 2 * count);
    // An absent key beyond all others has the next rank, which a look ahead follows without testing the key.
    if (layout === 'ranked') yield* this.addZeros('directory', 4 * (count + 1));
    if (keySet === 'bloom') yield* this.addTable('keySet', 'keySetShift', (count * BLOOM_BITS_PER_KEY) / 32);
    if (noteKeys) yield { entry: noteKeys, calls: this.morsels, inOrder: true };
    if (rankKeys) yield { entry: rankKeys, calls: [[]] };
    if (link) yield { entry: link, calls: this.morsels.reverse(), inOrder: true };
  }

  private addKeysOf(share: StoreState): void {
    const { memory } = this.workspace;
    bulkOperationsOn(memory).unite(share.get('keySet'), this.get('keySet'), 4 * keySetWords(this.store));
    this.setKeyBounds(hull(keyBoundsOf(memory, this), keyBoundsOf(memory, share)));
  }

  private setKeyBounds({ min, max }: Range): void {
    const { view } = this.workspace.memory;
    view.setBigInt64(this.header + HEADER.minKey, min, true);
    view.setBigInt64(this.header + HEADER.maxKey, max, true);
  }

  /** A table of 32-bit words that the top bits of a hash index. */
  private addTable(address: 'directory' | 'keySet', shift: 'directoryShift' | 'keySetShift', words: number) {
    const bits = indexBits(words);
    this.set(shift, 32 - bits);
    return this.addZeros(address, 4 * 2 ** bits);
  }
}
