import type { RecordLayout } from '../../../../codegen/abi/record.ts';
import { HEADER, HEADER_BYTES, layoutOf } from '../../../../codegen/abi/store-layout.ts';
import type { StoreRole } from '../../../../codegen/units.ts';
import type { Store } from '../../../../ir/pipelines/stores.ts';
import { Arena } from '../arena.ts';
import type { StoreFunctions } from '../linking/linked-program.ts';
import type { CompiledFunction } from '../linking/modules.ts';
import type { Workspace } from '../workspace.ts';
import { copying, type Move, type Phase, rangesOf, zeroing } from './phases.ts';

/** What a store needs from the run that it belongs to. */
export interface StoreHost {
  readonly workspace: Workspace;
  /** The part of it that holds text. */
  readonly text: Workspace;
  readonly functions: StoreFunctions;
  readonly morselRows: number;
}

/** The records that one morsel added to a thread's share of a store, by their offsets there. */
export interface RecordRange {
  readonly share: StoreState;
  readonly start: number;
  readonly end: number;
  /** The number of the row group that the morsel read. */
  readonly group?: number;
}

export const bytesIn = (ranges: readonly RecordRange[]): number =>
  ranges.reduce((sum, { start, end }) => sum + end - start, 0);

/** A few kilobytes of records, with which most small stores never have to move. */
const FIRST_CAPACITY = 256;

/** A store that has to move grows fourfold while it is smaller than this, and then twofold. */
const SMALL_BYTES = 2 ** 18;

/** Moving a store of this many bytes, or of as many records as this many morsels have rows, is too slow for one go. */
const [LARGE_BYTES, LARGE_MORSELS] = [2 ** 24, 8];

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
  private readonly isShare: boolean;
  private isOpen = false;
  private countBeforeMorsel = 0;

  /** A share's text stays where it is when its records move into the whole, so it lies in the whole's workspace. */
  constructor(store: S, host: StoreHost, isShare = false) {
    this.store = store;
    this.isShare = isShare;
    this.host = host;
    this.layout = layoutOf(store);
    this.workspace = isShare ? host.workspace.part() : host.workspace;
    this.header = this.workspace.zeroed(HEADER_BYTES);
  }

  /** Comes before each pipeline that fills the store. */
  *open(): Iterable<Phase> {
    if (!this.isOpen) yield* this.prepare();
    this.isOpen = true;
  }

  /** A worker stands still whenever it has to ask for room, so its share of a large store starts with plenty. */
  protected headStart(): Iterable<Phase> {
    return this.isShare && this.store.isLarge ? this.reserve(this.host.morselRows * this.layout.size) : [];
  }

  /** Makes room at once for many records that are sure to come, and for the margin that `needsRoom` asks for. */
  expect(rows: number): Iterable<Phase> {
    const { morselRows } = this.host;
    return rows < LARGE_MORSELS * morselRows ? [] : this.reserve((rows + 2 * morselRows) * this.layout.size);
  }

  /** Gives the store what it needs before its first row. */
  protected abstract prepare(): Iterable<Phase>;

  /** What a thread fills in place of this. */
  abstract share(thread: number): StoreState;

  /** Takes over what the threads have found, and gives the calls that this needs. Ranges are in the morsels' order. */
  abstract absorb(shares: readonly StoreState[], ranges: readonly RecordRange[]): Iterable<Phase>;

  /** Ends a share, once the whole has absorbed it. */
  dismiss(): void {
    this.workspace.clear();
  }

  /** Only such a store is asked, after each morsel, whether it is crowded. */
  get mayCrowd(): boolean {
    return false;
  }

  /** The threads should stop filling the store for a moment, so that it can be thinned out. */
  get isCrowded(): boolean {
    return false;
  }

  thinOut(): Iterable<Phase> {
    return [];
  }

  /** Readies the store for reading, once all its rows are in. */
  abstract finish(): Iterable<Phase>;

  /** The store's function for a role, if it needs one. */
  functionFor(role: StoreRole): CompiledFunction | undefined {
    return this.host.functions.functionFor(role);
  }

  /** Gives back the room that no record has taken. */
  protected trim(): void {
    if (this.get('capacity') > SMALL_BYTES) this.resizeInPlace(this.get('used'));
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
  get whole(): RecordRange {
    return { share: this, start: 0, end: this.get('used') };
  }

  /** No further row would be kept. */
  get isComplete(): boolean {
    return false;
  }

  get arena(): Arena {
    if (this.text) return this.text;
    this.text = new Arena(this.host.text);
    if (this.isShare && this.store.isLarge) this.text.headStart();
    return this.text;
  }

  /** Makes room for more records. */
  *grow(): Iterable<Phase> {
    const { size } = this.layout;
    const capacity = this.get('capacity');
    if (capacity >= SMALL_BYTES && this.resizeInPlace(capacity + size * Math.ceil(capacity / size / 4))) return;
    yield* this.move(Math.max(FIRST_CAPACITY * size, capacity * (capacity < SMALL_BYTES ? 4 : 2)));
  }

  /** The main thread cannot pause inside a morsel, so it asks before each whether a large store might fill up. */
  needsRoom(): boolean {
    const { count } = this;
    const { morselRows } = this.host;
    const wanted = count + Math.max(morselRows, 2 * (count - this.countBeforeMorsel));
    this.countBeforeMorsel = count;
    const capacity = this.get('capacity');
    const isLarge = capacity >= LARGE_BYTES || (capacity > 0 && count >= LARGE_MORSELS * morselRows);
    return isLarge && wanted * this.layout.size > capacity;
  }

  /** Forgets all records, once they have been handed on. */
  empty(): void {
    this.set('used', 0);
    this.text?.empty();
  }

  protected *append(ranges: readonly RecordRange[]): Iterable<Phase> {
    let to = yield* this.extend(bytesIn(ranges));
    const moves = ranges.map(({ share, start, end }): Move => {
      to += end - start;
      return [share.get('records') + start, to - (end - start), end - start];
    });
    yield* copying(this.workspace.memory, moves);
  }

  /** Makes room for just so many more bytes of records. */
  protected *reserve(bytes: number): Iterable<Phase> {
    const capacity = this.get('used') + bytes;
    if (capacity > this.get('capacity') && !this.resizeInPlace(capacity)) yield* this.move(capacity);
  }

  /** Adds bytes of records that hold anything, and returns their address. */
  protected *extend(bytes: number): Generator<Phase, number> {
    const used = this.get('used');
    yield* this.reserve(bytes);
    this.set('used', used + bytes);
    return this.get('records') + used;
  }

  /** Points a field of the header at new zeros. */
  protected addZeros(field: keyof typeof HEADER, bytes: number): Iterable<Phase> {
    this.set(field, this.workspace.allocate(bytes));
    return zeroing(this.workspace.memory, this.get(field), bytes);
  }

  protected dropDirectory(): void {
    if (this.get('directory') === 0) return;
    this.workspace.free(this.get('directory'));
    this.set('directory', 0);
  }

  /** The records, a morsel at a time, as the addresses at which each starts and ends. */
  protected get morsels(): [number, number][] {
    const records = this.get('records');
    return this.morselsOf(this.get('used')).map(([start, end]) => [records + start, records + end]);
  }

  protected morselsOf(bytes: number): [number, number][] {
    return rangesOf(bytes, this.host.morselRows * this.layout.size);
  }

  private resizeInPlace(capacity: number): boolean {
    const records = this.get('records');
    if (records === 0 || !this.workspace.resize(records, capacity)) return false;
    this.set('capacity', capacity);
    return true;
  }

  private *move(capacity: number): Iterable<Phase> {
    const records = this.get('records');
    const moved = this.workspace.allocate(capacity);
    yield* copying(this.workspace.memory, [[records, moved, this.get('used')]]);
    if (records !== 0) this.workspace.free(records);
    this.set('records', moved);
    this.set('capacity', capacity);
    this.set('threshold', 0);
  }
}

/** The number of bits that index at least this many entries. A shift by 32 would be none, so there is always one. */
export const indexBits = (entries: number): number => Math.max(1, Math.ceil(Math.log2(entries)));
