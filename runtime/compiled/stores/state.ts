import type { RecordLayout } from '../../../codegen/abi/record.ts';
import type { Entry } from '../../../codegen/abi/run.ts';
import { HEADER, HEADER_BYTES, layoutOf } from '../../../codegen/abi/store-layout.ts';
import type { StoreEntries } from '../../../codegen/compile.ts';
import type { Store } from '../../../ir/pipelines/stores.ts';
import { Arena } from '../arena.ts';
import type { Workspace } from '../workspace.ts';

/** What a store needs from the run that it belongs to. */
export interface StoreHost {
  readonly workspace: Workspace;
  readonly entries: StoreEntries;
  call(entry: Entry, ...args: number[]): void;
}

const FIRST_CAPACITY = 256;

/** While a store is smaller than this it grows fourfold, and then twofold. */
const SMALL_BYTES = 2 ** 22;

/**
 * The runtime's side of a store: its header and the memory behind it. Generated code does all the work on rows; this
 * only makes room when the code asks for it, and calls the functions that finish the store.
 */
export class StoreState<S extends Store = Store> {
  readonly store: S;
  readonly layout: RecordLayout;
  readonly header: number;
  protected readonly host: StoreHost;
  protected readonly workspace: Workspace;
  private text: Arena | undefined;

  constructor(store: S, host: StoreHost) {
    this.store = store;
    this.host = host;
    this.layout = layoutOf(store);
    this.workspace = host.workspace;
    this.header = this.workspace.zeroed(HEADER_BYTES);
  }

  get(field: keyof typeof HEADER): number {
    return this.workspace.memory.view.getUint32(this.header + HEADER[field], true);
  }

  protected set(field: keyof typeof HEADER, value: number): void {
    this.workspace.memory.view.setUint32(this.header + HEADER[field], value, true);
  }

  get count(): number {
    return this.get('used') / this.layout.size;
  }

  /** No further row would be kept. */
  get isComplete(): boolean {
    return false;
  }

  get arena(): Arena {
    this.text ??= new Arena(this.workspace);
    return this.text;
  }

  /** Makes room for more records. */
  grow(): void {
    const [records, used] = [this.get('records'), this.get('used')];
    const capacity = Math.max(FIRST_CAPACITY * this.layout.size, used * (used < SMALL_BYTES ? 4 : 2));
    const larger = this.workspace.allocate(capacity);
    this.workspace.memory.bytes.copyWithin(larger, records, records + used);
    if (records !== 0) this.workspace.free(records);
    this.set('records', larger);
    this.set('capacity', capacity);
  }

  finish(): void {
    const { finish } = this.host.entries;
    if (finish) this.host.call(finish);
  }
}

/** The number of bits that index at least this many entries. A shift by 32 would be none, so there is always one. */
export const indexBits = (entries: number): number => Math.max(1, Math.ceil(Math.log2(entries)));
