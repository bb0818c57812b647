import type { Column } from '../../ir/expressions/expression.ts';
import type { Store } from '../../ir/pipelines/stores.ts';
import type { RecordLayout } from '../abi/record.ts';
import type { StoreSlot } from '../abi/run.ts';
import { HEADER, layoutOf } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import type { SqlValue } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { keptIn } from '../values/text.ts';
import type { I32 } from '../wasm/int.ts';
import { type MemoryCell, memory } from '../wasm/memory.ts';

type StoreHeaderField = keyof typeof HEADER;

/** A store, as one function reaches it through its header. */
export class StoreRef {
  readonly layout: RecordLayout;
  readonly header: I32;
  readonly slot: StoreSlot;
  private readonly kernel: Kernel;
  private readonly store: Store;
  private readonly fixedFields: Partial<Record<StoreHeaderField, I32>> = {};

  private constructor(kernel: Kernel, store: Store) {
    this.kernel = kernel;
    this.store = store;
    this.layout = layoutOf(store);
    const slot = kernel.slotOf(store);
    this.slot = slot;
    this.header = kernel.threadInput(store.name, (run) => run.header(slot));
  }

  static of(kernel: Kernel, store: Store): StoreRef {
    return kernel.once(store, () => new StoreRef(kernel, store));
  }

  field(name: StoreHeaderField): MemoryCell<I32> {
    return memory.i32(this.header, HEADER[name]);
  }

  /** A field that does not change while the function runs. */
  fixed(name: StoreHeaderField): I32 {
    this.fixedFields[name] ??= this.kernel.invariant(`${this.store.name}.${name}`, this.field(name).value);
    return this.fixedFields[name];
  }

  /** The first record of a store that does not grow while the function runs. */
  get first(): RecordRef {
    return this.at(this.fixed('records'));
  }

  at(address: I32): RecordRef {
    return new RecordRef(this.layout, address);
  }

  /** Visits the records between two addresses. */
  forEach(name: string, [from, end]: readonly I32[], body: (record: RecordRef) => void): void {
    this.kernel.code.for(name, from, end, this.layout.size, (record) => body(this.at(record)));
  }

  forEachBackwards(name: string, [from, end]: readonly I32[], body: (record: RecordRef) => void): void {
    const { code } = this.kernel;
    const record = code.variable(name, end);
    code.while(`each_${name}`, record.gtU(from), () => {
      record.set(record.sub(this.layout.size));
      body(this.at(record));
    });
  }

  get isFull(): I32 {
    return this.field('used').value.eq(this.field('capacity').value);
  }

  /** Has the runtime make room, which moves the records. */
  grow(): void {
    const { store, slot } = this;
    this.kernel.callHost(this, `grow:${store.name}`, (run) => run.grow(slot));
  }

  /** Adds a record, whose fields hold anything. Unless `isKept` is 1, the next takes its place. */
  append(isKept?: I32): RecordRef {
    const { code } = this.kernel;
    code.when(this.isFull, () => this.grow());
    const used = this.field('used');
    const record = code.let('appended', this.field('records').value.add(used.value));
    code.store(used, used.value.add(isKept?.mul(this.layout.size) ?? this.layout.size));
    return this.at(record);
  }

  write(record: RecordRef, columns: readonly Column[], values: readonly SqlValue[]): void {
    const { kernel, store } = this;
    record.setAll(
      kernel.code,
      columns,
      values.map((value, at) => (store.borrowed?.includes(columns[at]) ? value : keptIn(kernel, store, value))),
    );
  }
}
