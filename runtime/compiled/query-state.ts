import type { RecordLayout } from '../../codegen/abi/record.ts';
import { expected } from '../../ir/errors.ts';
import type { Store } from '../../ir/pipelines/stores.ts';
import type { Range } from '../../ir/range.ts';
import type { Scalar } from '../../ir/scalar.ts';
import type { Memory } from '../../storage/memory.ts';
import { Arena } from './arena.ts';
import { writeField } from './field-vectors.ts';
import type { CompiledModule } from './modules.ts';
import { GroupState } from './stores/groups.ts';
import { JoinState, keyBoundsOf } from './stores/join.ts';
import { RowState } from './stores/rows.ts';
import type { StoreHost, StoreState } from './stores/state.ts';
import { Workspace } from './workspace.ts';

/** What all threads of one execution share: its stores and its constants, in memory that is freed when it ends. */
export class QueryState {
  readonly memory: Memory;
  readonly module: CompiledModule;
  readonly workspace: Workspace;
  readonly morselRows: number;
  /** In a profiled run, the rows that have left the source and each operator of the current pipeline. */
  readonly rowCounts = new Map<object, number>();
  /** These are absent if the module was compiled from this very program. */
  private readonly currentParts: Map<object, object> | undefined;
  private readonly compiledParts: Map<object, object> | undefined;
  private readonly stores = new Map<Store, StoreState>();
  private readonly addresses = new Map<object, number>();

  constructor(memory: Memory, module: CompiledModule, parts: readonly object[], morselRows: number) {
    this.morselRows = morselRows;
    this.memory = memory;
    this.module = module;
    this.workspace = new Workspace(memory);
    if (parts === module.parts) return;
    this.currentParts = new Map(module.parts.map((part, at) => [part, parts[at]]));
    this.compiledParts = new Map(parts.map((part, at) => [part, module.parts[at]]));
  }

  /** The part of the running program that stands where `part` stood in the program that was compiled. */
  current<T extends object>(part: T): T {
    return this.currentParts ? (expected(this.currentParts.get(part), 'part of the program') as T) : part;
  }

  /** The reverse of `current`. */
  compiled<T extends object>(part: T): T {
    return this.compiledParts ? (expected(this.compiledParts.get(part), 'part of the program') as T) : part;
  }

  /** A store's state, which starts empty at its first use. */
  state(store: Store): StoreState {
    const known = this.stores.get(store);
    if (known) return known;
    const workspace = this.workspace.part();
    const state = newState(store, {
      workspace,
      text: workspace.part(),
      entries: expected(this.module.linkage.stores.get(this.compiled(store)), store.name),
      morselRows: this.morselRows,
    });
    this.stores.set(store, state);
    return state;
  }

  keyBounds(store: Store): Range {
    return keyBoundsOf(this.memory, this.state(store));
  }

  /** Frees a store after its last use, but for a join's text, which later stores may have borrowed. */
  retire(store: Store): void {
    if (store.kind === 'join' && store.format !== 'plain') this.stores.get(store)?.host.text.promote();
    this.drop(store);
  }

  drop(store: Store): void {
    this.stores.get(store)?.workspace.clear();
    this.stores.delete(store);
  }

  constants(owner: object, layout: RecordLayout, rows: () => readonly (readonly Scalar[])[]): number {
    return this.once(owner, () => {
      const all = rows();
      const address = this.workspace.zeroed(all.length * layout.size);
      const arena = new Arena(this.workspace);
      const records = Uint32Array.from(all, (_, row) => address + row * layout.size);
      for (const [at, column] of layout.columns.entries()) {
        const values = all.map((row) => row[at]);
        writeField(this.memory, layout.wholeField(column), records, values, arena);
      }
      return address;
    });
  }

  bytes(owner: object, content: () => ArrayBufferView): number {
    return this.once(owner, () => this.workspace.copyOf(content()));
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
