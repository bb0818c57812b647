import { GROUP_ENTRY_BYTES, slotsOf } from '../../../codegen/abi/store-layout.ts';
import type { GroupStore } from '../../../ir/pipelines/stores.ts';
import { indexBits, type StoreHost, StoreState } from './state.ts';

export class GroupState extends StoreState<GroupStore> {
  constructor(store: GroupStore, host: StoreHost) {
    super(store, host);
    if (store.layout !== 'single' && store.layout !== 'array') return;
    const bytes = slotsOf(store) * this.layout.size;
    this.set('records', this.workspace.zeroed(bytes));
    this.set('used', bytes);
  }

  override grow(): void {
    super.grow();
    if (this.store.layout === 'hash') this.enlargeDirectory();
  }

  /** Keeps the directory at most half full. Entries hold their hashes, so no record is read. */
  private enlargeDirectory(): void {
    const { workspace } = this;
    const bits = indexBits((2 * this.get('capacity')) / this.layout.size);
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
