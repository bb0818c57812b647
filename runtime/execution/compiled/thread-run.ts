import type { CallFields } from '../../../codegen/abi/call-fields.ts';
import { type FrameImage, frameOf } from '../../../codegen/abi/frames.ts';
import type { RecordLayout } from '../../../codegen/abi/record.ts';
import { INPUT_BYTES, type PinnedGroup, type Run, type StoreSlot } from '../../../codegen/abi/run.ts';
import type { SiteTable } from '../../../codegen/abi/site-table.ts';
import { expected } from '../../../ir/errors.ts';
import type { Store } from '../../../ir/pipelines/stores.ts';
import type { SlotArguments } from '../../../ir/pipelines/templates/slots.ts';
import { SITE } from '../../../ir/prebuilt/abi.ts';
import type { Range } from '../../../ir/range.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import { type BulkOperation, runBulkOperation } from '../threads/bulk-memory.ts';
import { Arena } from './arena.ts';
import type { CompiledFunction } from './linking/modules.ts';
import type { QueryState } from './query-state.ts';
import { type PlainCaller, plainCaller } from './records/plain-calls.ts';
import { addSite } from './site-tables.ts';
import type { Phase } from './stores/phases.ts';
import type { StoreState } from './stores/state.ts';
import type { Workspace } from './workspace.ts';

/** One call of a phase. */
export interface PhaseCall {
  readonly entry: CompiledFunction;
  readonly args: readonly number[];
}

function* callsOf(phases: Iterable<Phase>): Generator<PhaseCall, undefined> {
  for (const { entry, calls } of phases) for (const args of calls) yield { entry, args };
}

const NO_GROUP: PinnedGroup = { known: new Map(), firstRowId: 0, columns: [], live: () => undefined, place: () => 0 };

/**
 * One thread's part in one pipeline: what its generated code reads from outside. The object itself always lives on
 * the main thread, which writes the frames of all threads and answers their calls.
 */
export class ThreadRun implements Run {
  readonly group = NO_GROUP;
  readonly morselRows: number;
  readonly arguments: SlotArguments;
  readonly workspace: Workspace;
  /** The store that this thread fills, or its share of it. */
  readonly target: StoreState | undefined;
  private readonly query: QueryState;
  private readonly addresses = new Map<object, number>();
  private readonly counters = new Map<number, number>();
  private readonly callers = new Map<CallFields, PlainCaller>();
  private readonly arenas = new Map<Store | undefined, Arena>();
  private readonly isWorker: boolean;
  private growth: Iterator<PhaseCall, undefined> | undefined;

  constructor(query: QueryState, args: SlotArguments, target?: StoreState, thread = 0) {
    this.isWorker = thread > 0;
    this.query = query;
    this.target = target;
    this.morselRows = query.morselRows;
    this.workspace = query.workspace.part();
    this.arguments = args;
  }

  /** Copies a frame into memory, and returns its address. */
  write(address: number, frame: FrameImage): number {
    this.query.memory.bytes.set(frame, address);
    return address;
  }

  threadFrame({ threadInputs }: CompiledFunction): number {
    return (
      this.addresses.get(threadInputs) ??
      this.write(this.scratch(threadInputs, threadInputs.length * INPUT_BYTES), frameOf(threadInputs, this))
    );
  }

  /** Writes a frame for a call on the main thread, and returns its address. */
  place(entry: CompiledFunction, frame: FrameImage): number {
    return this.write(this.scratch(entry, frame.length), frame);
  }

  /** Calls a function on the main thread. If it suspends itself, this returns the steps that finish the call. */
  start(entry: CompiledFunction, frame: number, args: readonly number[]): Iterable<0> | undefined {
    if (entry.module) return entry.module.call(this, entry.name, frame, this.threadFrame(entry), args);
    runBulkOperation(this.query.library.exports, entry.name as BulkOperation, args);
    return undefined;
  }

  /** The functions of a store's upkeep never suspend themselves. */
  call({ entry, args }: PhaseCall): void {
    this.start(entry, this.place(entry, frameOf(entry.inputs, this)), args);
  }

  /** Makes room in the target, between two morsels of the main thread. */
  *growAhead(): Iterable<0> {
    this.growth = callsOf(this.target?.grow() ?? []);
    for (let call = this.nextOfGrowth(); call; call = this.nextOfGrowth()) {
      this.call(call);
      yield 0;
    }
  }

  get isGrowing(): boolean {
    return this.growth !== undefined;
  }

  /** The next call that the growth of the target needs. The one before it must have been made. */
  nextOfGrowth(): PhaseCall | undefined {
    const call = this.growth?.next().value;
    if (!call) this.growth = undefined;
    return call;
  }

  close(): void {
    const { memory, rowCounts } = this.query;
    for (const [stage, address] of this.counters) {
      rowCounts.set(stage, (rowCounts.get(stage) ?? 0) + Number(memory.view.getBigInt64(address, true)));
    }
    this.workspace.clear();
  }

  header(store: StoreSlot): number {
    return this.state(store).header;
  }

  count(store: StoreSlot): number {
    return this.state(store).count;
  }

  limit(slot: StoreSlot): number {
    const store = this.arguments.get(slot);
    return (store.kind === 'rows' ? store.limit : undefined) ?? Infinity;
  }

  keyBounds(store: StoreSlot): Range {
    return this.query.keyBounds(this.arguments.get(store));
  }

  constants(owner: object, layout: RecordLayout, columns: () => readonly (readonly Scalar[])[]): number {
    return this.query.constants(this.arguments, owner, layout, columns);
  }

  bytes(owner: object, content: () => ArrayBufferView): number {
    return this.query.bytes(this.arguments, owner, content);
  }

  shared(content: ArrayBufferView): number {
    return this.query.shared(content);
  }

  scratch(owner: object, bytes: number): number {
    const known = this.addresses.get(owner);
    if (known !== undefined) return known;
    const address = this.workspace.zeroed(bytes);
    this.addresses.set(owner, address);
    return address;
  }

  counter(stage: number): number {
    const address = this.counters.get(stage) ?? this.workspace.zeroed(8);
    this.counters.set(stage, address);
    return address;
  }

  arena(store?: StoreSlot): number {
    return this.arenaOf(store).header;
  }

  /** A worker can be kept waiting while its store grows a step at a time. The main thread has to finish at once. */
  grow(store: StoreSlot): void {
    const calls = callsOf(this.state(store).grow());
    if (this.isWorker) this.growth = calls;
    else for (const call of calls) this.call(call);
  }

  reserveText(bytes: number, store?: StoreSlot): void {
    this.arenaOf(store).reserve(bytes);
  }

  enlargeTemporary(site: number): void {
    const { memory } = this.query;
    const address = this.workspace.allocate(memory.view.getUint32(site + SITE.temporaryBytes, true) + 16);
    memory.view.setUint32(site + SITE.temporary, address, true);
  }

  addSite(sites: SiteTable, address: number): void {
    addSite(this, this.workspace, sites, address);
  }

  failPages(block: number): never {
    throw expected(this.query.pagedBlocks.get(block)?.failure?.(), 'failure of a paged segment');
  }

  evaluate(fields: CallFields, layout: RecordLayout, request: number): void {
    const { memory } = this.query;
    const caller = this.callers.get(fields) ?? plainCaller(memory, this, fields, layout, this.arenaOf());
    this.callers.set(fields, caller);
    caller(memory.view.getUint32(request, true), memory.view.getUint32(request + 4, true));
  }

  private state(slot: StoreSlot): StoreState {
    const store = this.arguments.get(slot);
    return store === this.target?.store ? this.target : this.query.state(store);
  }

  /** Text for a store that is being read, as in a window's frame, is needed only until the pipeline ends. */
  private arenaOf(slot?: StoreSlot): Arena {
    const store = slot && this.arguments.get(slot);
    if (store && store === this.target?.store) return this.target.arena;
    const arena = this.arenas.get(store) ?? new Arena(this.workspace, store === undefined);
    if (this.isWorker && !this.arenas.has(store)) arena.headStart();
    this.arenas.set(store, arena);
    return arena;
  }
}
