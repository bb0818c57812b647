import { HEADER, isChained, keySetWords, spanOf } from '../../../codegen/abi/store-layout.ts';
import type { JoinStore } from '../../../ir/pipelines/stores.ts';
import { hull, INT64, type Range } from '../../../ir/range.ts';
import type { Memory } from '../../../storage/memory.ts';
import { indexBits, type Phase, type Piece, type StoreHost, StoreState } from './state.ts';

/** With three bits for a key, this lets through about one absent key in a hundred. */
const BLOOM_BITS_PER_KEY = 16;

/** The bounds of the first key in a join store. */
export function keyBoundsOf({ view }: Memory, { header }: StoreState): Range {
  return { min: view.getBigInt64(header + HEADER.minKey, true), max: view.getBigInt64(header + HEADER.maxKey, true) };
}

export class JoinState extends StoreState<JoinStore> {
  /** Threads write to different slots of an array, so they all use the whole's. */
  constructor(store: JoinStore, host: StoreHost, whole?: JoinState) {
    super(store, host, whole !== undefined);
    const { layout, keySet } = store;
    const { workspace } = this;
    const isIndexed = (keySet === 'bytes' || keySet === 'bits') && !(whole && isChained(store));
    const slots = isIndexed ? spanOf(store.keys[0]) + 1 : 0;
    if (isIndexed) this.set('keySet', workspace.zeroed((layout === 'ranked' ? 8 : 4) * keySetWords(store)));
    if (layout === 'array') this.set('records', whole?.get('records') ?? workspace.allocate(slots * this.layout.size));
    if (layout === 'direct' && !whole) this.set('directory', workspace.zeroed(4 * slots));
    this.setKeyBounds({ min: INT64.max, max: INT64.min });
  }

  share(): JoinState {
    return new JoinState(this.store, this.host, this);
  }

  absorb(shares: readonly StoreState[], pieces: readonly Piece[]): Phase[] {
    if (isChained(this.store)) this.append(pieces);
    else for (const share of shares) this.addKeysOf(share);
    return [];
  }

  override finish(): Iterable<Phase> {
    if (this.store.layout === 'hash') this.addTable('directory', 'directoryShift', 2 * this.count);
    if (this.store.layout === 'ranked') this.set('directory', this.workspace.zeroed(4 * this.count));
    if (this.store.keySet === 'bloom') this.addTable('keySet', 'keySetShift', (this.count * BLOOM_BITS_PER_KEY) / 32);
    return super.finish();
  }

  private addKeysOf(share: StoreState): void {
    const { memory } = this.workspace;
    const [own, other] = [this, share].map(
      (state) => new Int32Array(memory.bytes.buffer, state.get('keySet'), keySetWords(this.store)),
    );
    for (let at = 0; at < own.length; at++) own[at] |= other[at];
    this.setKeyBounds(hull(keyBoundsOf(memory, this), keyBoundsOf(memory, share)));
  }

  private setKeyBounds({ min, max }: Range): void {
    const { view } = this.workspace.memory;
    view.setBigInt64(this.header + HEADER.minKey, min, true);
    view.setBigInt64(this.header + HEADER.maxKey, max, true);
  }

  /** A table of 32-bit words that the top bits of a hash index. */
  private addTable(address: 'directory' | 'keySet', shift: 'directoryShift' | 'keySetShift', words: number): void {
    const bits = indexBits(words);
    this.set(address, this.workspace.zeroed(4 * 2 ** bits));
    this.set(shift, 32 - bits);
  }
}
