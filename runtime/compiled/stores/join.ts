import { HEADER, spanOf } from '../../../codegen/abi/store-layout.ts';
import type { JoinStore } from '../../../ir/pipelines/stores.ts';
import { INT64, type Range } from '../../../ir/range.ts';
import { indexBits, type StoreHost, StoreState } from './state.ts';

/** With three bits for a key, this lets through about one absent key in a hundred. */
const BLOOM_BITS_PER_KEY = 16;

export class JoinState extends StoreState<JoinStore> {
  constructor(store: JoinStore, host: StoreHost) {
    super(store, host);
    const { layout, keySet } = store;
    const { workspace } = this;
    const slots = keySet === 'bytes' || keySet === 'bits' ? spanOf(store.keys[0]) + 1 : 0;
    if (slots > 0) this.set('keySet', workspace.zeroed(keySet === 'bytes' ? slots : 4 * Math.ceil(slots / 32)));
    if (layout === 'array') this.set('records', workspace.allocate(slots * this.layout.size));
    if (layout === 'direct') this.set('directory', workspace.zeroed(4 * slots));
    workspace.memory.view.setBigInt64(this.header + HEADER.minKey, INT64.max, true);
    workspace.memory.view.setBigInt64(this.header + HEADER.maxKey, INT64.min, true);
  }

  get keyBounds(): Range {
    const { view } = this.workspace.memory;
    return {
      min: view.getBigInt64(this.header + HEADER.minKey, true),
      max: view.getBigInt64(this.header + HEADER.maxKey, true),
    };
  }

  override finish(): void {
    if (this.store.layout === 'hash') this.addTable('directory', 'directoryShift', 2 * this.count);
    if (this.store.keySet === 'bloom') this.addTable('keySet', 'keySetShift', (this.count * BLOOM_BITS_PER_KEY) / 32);
    super.finish();
  }

  /** A table of 32-bit words that the top bits of a hash index. */
  private addTable(address: 'directory' | 'keySet', shift: 'directoryShift' | 'keySetShift', words: number): void {
    const bits = indexBits(words);
    this.set(address, this.workspace.zeroed(4 * 2 ** bits));
    this.set(shift, 32 - bits);
  }
}
