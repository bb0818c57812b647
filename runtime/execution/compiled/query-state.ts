import type { RecordLayout } from '../../../codegen/abi/record.ts';
import type { Pinnable } from '../../../ir/formats/pinnable.ts';
import type { Store } from '../../../ir/pipelines/stores.ts';
import type { SlotArguments } from '../../../ir/pipelines/templates/slots.ts';
import type { Range } from '../../../ir/range.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import { Arena } from './arena.ts';
import type { Library } from './linking/library.ts';
import type { LinkedProgram } from './linking/linked-program.ts';
import { writeField } from './records/field-vectors.ts';
import { ColumnState } from './stores/columns.ts';
import { GroupState } from './stores/groups.ts';
import { JoinState, keyBoundsOf } from './stores/join.ts';
import { PartitionedGroups } from './stores/partitioned-groups.ts';
import { PartitionedState } from './stores/partitions.ts';
import { RowState } from './stores/rows.ts';
import type { StoreHost, StoreState } from './stores/state.ts';
import { Workspace } from './workspace.ts';

/** What all threads of one execution share: its stores and its constants, in memory that is freed when it ends. */
export class QueryState {
  readonly memory: Memory;
  readonly code: LinkedProgram;
  readonly library: Library;
  readonly workspace: Workspace;
  readonly morselRows: number;
  /** In a profiled run, the rows that have left each stage of the current pipeline. */
  readonly rowCounts = new Map<number, number>();
  /** The block of a paged segment that was last pinned at each address. */
  readonly pagedBlocks = new Map<number, Pinnable>();
  private readonly stores = new Map<Store, StoreState>();
  /** Pipelines may share a function, and so the owners of its constants, but not their arguments. */
  private readonly addresses = new Map<SlotArguments | undefined, Map<object, number>>();

  constructor(memory: Memory, code: LinkedProgram, library: Library, morselRows: number) {
    this.morselRows = morselRows;
    this.memory = memory;
    this.code = code;
    this.library = library;
    this.workspace = new Workspace(memory);
  }

  /** A store's state, which starts empty at its first use. */
  state(store: Store): StoreState {
    const known = this.stores.get(store);
    if (known) return known;
    const workspace = this.workspace.part();
    const state = newState(store, {
      workspace,
      text: workspace.part(),
      functions: this.code.store(store),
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

  constants(
    args: SlotArguments,
    owner: object,
    layout: RecordLayout,
    columns: () => readonly (readonly Scalar[])[],
  ): number {
    return this.once(args, owner, () => {
      const values = columns();
      const records = new Uint32Array(values.at(0)?.length ?? 0);
      const address = this.workspace.zeroed(records.length * layout.size);
      const arena = new Arena(this.workspace);
      for (let row = 0; row < records.length; row++) records[row] = address + row * layout.size;
      for (const [at, column] of layout.columns.entries())
        writeField(this.memory, layout.wholeField(column), records, values[at], arena);
      return address;
    });
  }

  bytes(args: SlotArguments, owner: object, content: () => ArrayBufferView): number {
    return this.once(args, owner, () => this.workspace.copyOf(content()));
  }

  shared(content: ArrayBufferView): number {
    return this.once(undefined, content, () => this.workspace.copyOf(content));
  }

  private once(args: SlotArguments | undefined, owner: object, place: () => number): number {
    const addresses = this.addresses.get(args) ?? new Map<object, number>();
    const address = addresses.get(owner) ?? place();
    this.addresses.set(args, addresses.set(owner, address));
    return address;
  }
}

function newState(store: Store, host: StoreHost): StoreState {
  if (store.kind === 'join') return new JoinState(store, host);
  if (store.kind === 'groups')
    return new (store.layout === 'partitioned' ? PartitionedGroups : GroupState)(store, host);
  if (!store.transforms) return new RowState(store, host);
  return new (store.partitions ? PartitionedState : ColumnState)(store, store.transforms, host);
}
