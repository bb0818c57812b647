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
  /** The part of it that holds text. */
  readonly text: Workspace;
  readonly entries: StoreEntries;
  readonly morselRows: number;
  /** Makes the calls of a phase at once, on the main thread. */
  runNow(phase: Phase): void;
}

/** Calls of one function that may run in any order, on any threads. */
export interface Phase {
  readonly entry: Entry;
  /** The arguments of each call. */
  readonly calls: readonly (readonly number[])[];
  /** The calls add records, which then need only be put together. */
  readonly fills?: boolean;
}

/** The records that one morsel added to a thread's share of a store, by their offsets there. */
export interface Piece {
  readonly share: StoreState;
  readonly start: number;
  readonly end: number;
}

const FIRST_CAPACITY = 256;

/** A store that has to move grows fourfold while it is smaller than this, and then twofold. */
const SMALL_BYTES = 2 ** 18;

/**
 * The runtime's side of a store: its header and the memory behind it. Generated code does all the work on rows; this
 * only makes room when the code asks for it, and says which functions finish the store. While several threads fill
 * a store, each has a share of its own, so that generated code needs no lock and no atomic instruction.
 */
export abstract class StoreState<S extends Store = Store> {
  readonly store: S;
  readonly layout: RecordLayout;
  readonly header: number;
  readonly workspace: Workspace;
  readonly host: StoreHost;
  private text: Arena | undefined;

  /** A share's text stays where it is when its records move into the whole, so it lies in the whole's workspace. */
  constructor(store: S, host: StoreHost, isShare: boolean) {
    this.store = store;
    this.host = host;
    this.layout = layoutOf(store);
    this.workspace = isShare ? host.workspace.part() : host.workspace;
    this.header = this.workspace.zeroed(HEADER_BYTES);
  }

  /** What a thread fills in place of this. */
  abstract share(thread: number): StoreState;

  /** Takes over what the threads have found, and gives the calls that this needs. Pieces are in the morsels' order. */
  abstract absorb(shares: readonly StoreState[], pieces: readonly Piece[]): Iterable<Phase>;

  *finish(): Iterable<Phase> {
    if (this.get('capacity') > SMALL_BYTES) this.resizeInPlace(this.get('used'));
    const entry = this.host.entries.finish;
    if (entry) yield { entry, calls: [[]] };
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

  /** All its records. */
  get whole(): Piece {
    return { share: this, start: 0, end: this.get('used') };
  }

  /** No further row would be kept. */
  get isComplete(): boolean {
    return false;
  }

  get arena(): Arena {
    this.text ??= new Arena(this.host.text);
    return this.text;
  }

  /** Makes room for more records. */
  grow(): void {
    const { size } = this.layout;
    const used = this.get('used');
    if (used >= SMALL_BYTES && this.resizeInPlace(used + size * Math.ceil(this.count / 4))) return;
    this.resize(Math.max(FIRST_CAPACITY * size, used * (used < SMALL_BYTES ? 4 : 2)));
  }

  /** Forgets all records, once they have been handed on. */
  empty(): void {
    this.set('used', 0);
    this.text?.empty();
  }

  append(pieces: readonly Piece[]): void {
    this.resize(pieces.reduce((bytes, { start, end }) => bytes + end - start, this.get('used')));
    for (const { share, start, end } of pieces) {
      const [from, used] = [share.get('records'), this.get('used')];
      this.workspace.memory.bytes.copyWithin(this.get('records') + used, from + start, from + end);
      this.set('used', used + end - start);
    }
  }

  private resizeInPlace(capacity: number): boolean {
    const records = this.get('records');
    if (records === 0 || !this.workspace.resize(records, capacity)) return false;
    this.set('capacity', capacity);
    return true;
  }

  private resize(capacity: number): void {
    const records = this.get('records');
    const moved = this.workspace.allocate(capacity);
    this.workspace.memory.bytes.copyWithin(moved, records, records + this.get('used'));
    if (records !== 0) this.workspace.free(records);
    this.set('records', moved);
    this.set('capacity', capacity);
    this.set('threshold', 0);
  }
}

/** The number of bits that index at least this many entries. A shift by 32 would be none, so there is always one. */
export const indexBits = (entries: number): number => Math.max(1, Math.ceil(Math.log2(entries)));
