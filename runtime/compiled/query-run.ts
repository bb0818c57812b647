import type { RecordLayout } from '../../codegen/abi/record.ts';
import { type Entry, INPUT_BYTES, type PinnedGroup, type Run } from '../../codegen/abi/run.ts';
import { expected, internalError } from '../../ir/errors.ts';
import type { Call } from '../../ir/expressions/expression.ts';
import type { Store } from '../../ir/pipelines/stores.ts';
import type { Range } from '../../ir/range.ts';
import type { Scalar } from '../../ir/scalar.ts';
import type { Memory } from '../../storage/memory.ts';
import { Arena } from './arena.ts';
import { readField, writeField } from './fields.ts';
import type { CompiledModule } from './modules.ts';
import { GroupState } from './stores/groups.ts';
import { JoinState } from './stores/join.ts';
import { RowState } from './stores/rows.ts';
import type { StoreHost, StoreState } from './stores/state.ts';
import { Workspace } from './workspace.ts';

const NO_GROUP: PinnedGroup = { firstRowId: 0, columns: [], live: () => undefined };

/** One execution of a compiled query: all that its generated code reads from outside, and all the memory it takes. */
export class QueryRun implements Run {
  group = NO_GROUP;
  readonly module: CompiledModule;
  private readonly memory: Memory;
  private readonly currentParts: Map<object, object>;
  private readonly compiledParts: Map<object, object>;
  private readonly workspace: Workspace;
  private readonly stores = new Map<Store, { workspace: Workspace; state?: StoreState }>();
  /** Constants, frames and counters, by their owners. They last as long as the run. */
  private readonly addresses = new Map<object, number>();
  private readonly pipelineWorkspace: Workspace;
  private readonly scratchAddresses = new Map<object, number>();
  private constantText: Arena | undefined;
  private morselText: Arena | undefined;

  constructor(memory: Memory, module: CompiledModule, parts: readonly object[]) {
    this.memory = memory;
    this.module = module;
    this.currentParts = new Map(module.parts.map((part, at) => [part, parts[at]]));
    this.compiledParts = new Map(parts.map((part, at) => [part, module.parts[at]]));
    this.workspace = new Workspace(memory);
    this.pipelineWorkspace = this.workspace.part();
  }

  get peakBytes(): number {
    return this.workspace.peakBytes;
  }

  current<T extends object>(part: T): T {
    return expected(this.currentParts.get(part), 'part of the program') as T;
  }

  /** The reverse of `current`. */
  compiled<T extends object>(part: T): T {
    return expected(this.compiledParts.get(part), 'part of the program') as T;
  }

  /** Writes an entry's inputs into its frame, and calls it. */
  call(entry: Entry, ...args: number[]): void {
    const frame = this.once(entry, () => this.workspace.allocate(entry.inputs.length * INPUT_BYTES));
    for (const [index, input] of entry.inputs.entries()) {
      // Reading an input may allocate, and so replace the view.
      const [at, value] = [frame + index * INPUT_BYTES, input.read(this)];
      if (typeof value === 'bigint') this.memory.view.setBigInt64(at, value, true);
      else if (input.type === 'f64') this.memory.view.setFloat64(at, value, true);
      else this.memory.view.setInt32(at, value, true);
    }
    this.module.call(this, entry.name, [frame, ...args]);
  }

  /** A store's state, which starts empty at its first use. */
  state(store: Store): StoreState {
    const known = this.stores.get(store) ?? { workspace: this.workspace.part() };
    this.stores.set(store, known);
    known.state ??= newState(store, {
      workspace: known.workspace,
      entries: expected(this.module.linkage.stores.get(this.compiled(store)), store.name),
      call: (entry, ...args) => this.call(entry, ...args),
    });
    return known.state;
  }

  drop(store: Store): void {
    this.stores.get(store)?.workspace.clear();
    this.stores.delete(store);
  }

  endMorsel(): void {
    this.morselText?.empty();
  }

  endPipeline(): void {
    this.pipelineWorkspace.clear();
    this.scratchAddresses.clear();
  }

  close(): void {
    for (const store of this.stores.keys()) this.drop(store);
    this.endPipeline();
    this.workspace.clear();
  }

  header(store: Store): number {
    return this.state(store).header;
  }

  count(store: Store): number {
    return this.state(store).count;
  }

  keyBounds(store: Store): Range {
    const state = this.state(store);
    if (state instanceof JoinState) return state.keyBounds;
    throw internalError(`${store.name} has no keys`);
  }

  constants(owner: object, layout: RecordLayout, rows: () => readonly (readonly Scalar[])[]): number {
    return this.once(owner, () => {
      const all = rows();
      const address = this.workspace.zeroed(all.length * layout.size);
      this.constantText ??= new Arena(this.workspace);
      for (const [at, column] of layout.columns.entries()) {
        const field = layout.field(column);
        for (let row = 0; row < all.length; row++)
          writeField(this.memory, field, address + row * layout.size, all[row][at], this.constantText);
      }
      return address;
    });
  }

  bytes(owner: object, content: () => ArrayBufferView): number {
    return this.once(owner, () => this.workspace.copyOf(content()));
  }

  scratch(owner: object, bytes: number): number {
    const address = this.scratchAddresses.get(owner) ?? this.pipelineWorkspace.zeroed(bytes);
    this.scratchAddresses.set(owner, address);
    return address;
  }

  counter(part: object): number {
    return this.once(part, () => this.workspace.zeroed(8));
  }

  /** The rows that left a source or an operator, in a profiled run. */
  rowsOf(part: object): number {
    const address = this.counter(part);
    return Number(this.memory.view.getBigInt64(address, true));
  }

  arena(store?: Store): number {
    return this.arenaOf(store).header;
  }

  grow(store: Store): void {
    this.state(store).grow();
  }

  reserveText(bytes: number, store?: Store): void {
    this.arenaOf(store).reserve(bytes);
  }

  evaluate(call: Call, layout: RecordLayout, record: number): void {
    const { columns } = layout;
    const args = call.args.map((_, at) => readField(this.memory, layout, record, columns[at]));
    writeField(
      this.memory,
      layout.field(columns[args.length]),
      record,
      call.operation.evaluate(args, call),
      this.arenaOf(),
    );
  }

  private arenaOf(store?: Store): Arena {
    if (store) return this.state(store).arena;
    this.morselText ??= new Arena(this.workspace);
    return this.morselText;
  }

  private once(owner: object, place: () => number): number {
    const address = this.addresses.get(owner) ?? place();
    this.addresses.set(owner, address);
    return address;
  }
}

function newState(store: Store, host: StoreHost): StoreState {
  if (store.kind === 'rows') return new RowState(store, host);
  return store.kind === 'join' ? new JoinState(store, host) : new GroupState(store, host);
}
