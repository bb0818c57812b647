import { COLUMN, COLUMN_BYTES, COPIED_BYTES } from '../../../../codegen/abi/column-buffers.ts';
import { internalError } from '../../../../ir/errors.ts';
import { columnDomain } from '../../../../ir/expressions/domain.ts';
import type { RowStore } from '../../../../ir/pipelines/stores.ts';
import type { Transform } from '../../../../ir/pipelines/transforms.ts';
import type { TransientColumn, TransientSlice } from '../../../../storage/internal/transient/transient-rows.ts';
import { copying, type Phase } from './phases.ts';
import { type StoreHost, StoreState } from './state.ts';

type ColumnField = keyof typeof COLUMN;

/** Rows, or bytes of text or runs. A buffer doubles from here, and then serves one wave of morsels after another. */
const FIRST_CAPACITY = 1024;

/** What one thread's encoding sink writes to. Its header counts rows. */
export abstract class EncodingState extends StoreState<RowStore> {
  /** The size of the rows. */
  abstract readonly bytes: number;

  /** The way to one partition's part of a range of the rows. Its views hold until the memory is next allocated from. */
  abstract slicer(partition: number): (start: number, end: number) => TransientSlice;

  abstract override share(): EncodingState;

  override get count(): number {
    return this.get('used');
  }

  override needsRoom(): boolean {
    return false;
  }

  protected prepare(): Iterable<Phase> {
    return [];
  }

  absorb(): never {
    throw internalError('encoded rows leave from the threads that wrote them');
  }

  finish(): Iterable<Phase> {
    return [];
  }
}

/** A buffer, or a few, for each column. */
export class ColumnState extends EncodingState {
  constructor(
    store: RowStore,
    private readonly transforms: readonly Transform[],
    host: StoreHost,
    isShare = false,
    private readonly firstCapacity = FIRST_CAPACITY,
  ) {
    super(store, host, isShare);
    this.set('records', this.workspace.zeroed(transforms.length * COLUMN_BYTES));
  }

  slicer(): (start: number, end: number) => TransientSlice {
    const columns = this.columns();
    return (start, end) => ({ columns, start, end });
  }

  /** Views of the columns, which hold until the memory is next allocated from. */
  columns(): TransientColumn[] {
    const { buffer } = this.workspace.memory.bytes;
    return this.transforms.map(({ to: format }, at) => {
      const [values, ends, nulls, used] = (['values', 'ends', 'nulls', 'used'] as const).map((name) =>
        this.field(at, name),
      );
      return {
        format,
        values: new Uint8Array(buffer, values, ends ? used : this.count * format.bytes),
        ends: ends ? new Uint32Array(buffer, ends, format.kind === 'runs' ? used / 4 : this.count) : undefined,
        nulls: nulls ? new Uint8Array(buffer, nulls, this.count) : undefined,
      };
    });
  }

  get bytes(): number {
    const variable = this.transforms.reduce((sum, _, at) => sum + this.field(at, 'used'), 0);
    return (
      variable + this.count * this.transforms.reduce((sum, { to }) => sum + (to.kind === 'runs' ? 0 : to.bytes), 0)
    );
  }

  override empty(): void {
    this.set('used', 0);
    for (const at of this.transforms.keys()) this.setField(at, 'used', 0);
  }

  /** Forgets the rows, and gives back the buffers. */
  release(): void {
    for (const at of this.transforms.keys()) {
      const addresses = (['values', 'ends', 'nulls'] as const).map((name) => this.field(at, name));
      for (const address of addresses) if (address !== 0) this.workspace.free(address);
    }
    const records = this.get('records');
    this.workspace.memory.bytes.fill(0, records, records + this.transforms.length * COLUMN_BYTES);
    this.set('used', 0);
    this.set('capacity', 0);
  }

  /** The next row, or the one that is being written, does not fit. */
  get isShortOfRoom(): boolean {
    return this.asking >= 0 || this.count === this.get('capacity');
  }

  /** Enlarges the buffers of the column that has asked, or else those that have an item for each row. */
  override grow(): Iterable<Phase> {
    const { asking } = this;
    return asking >= 0 ? this.growValues(asking) : this.growRows();
  }

  share(): ColumnState {
    return new ColumnState(this.store, this.transforms, this.host, true);
  }

  private get asking(): number {
    return this.transforms.findIndex((_, at) => this.field(at, 'needed') > this.field(at, 'capacity'));
  }

  private *growValues(at: number): Iterable<Phase> {
    const capacity = Math.max(this.firstCapacity, 2 * this.field(at, 'capacity'), this.field(at, 'needed'));
    const used = this.field(at, 'used');
    yield* this.moveBuffer(at, 'values', used, capacity + COPIED_BYTES);
    if (this.transforms[at].to.kind === 'runs') yield* this.moveBuffer(at, 'ends', used, capacity);
    this.setField(at, 'capacity', capacity);
  }

  private *growRows(): Iterable<Phase> {
    const [{ count }, capacity] = [this, Math.max(this.firstCapacity, 2 * this.get('capacity'))];
    for (const [at, { to }] of this.transforms.entries()) {
      if (to.kind === 'runs') continue;
      if (to.kind === 'text') yield* this.moveBuffer(at, 'ends', 4 * count, 4 * capacity);
      else yield* this.moveBuffer(at, 'values', to.bytes * count, to.bytes * capacity);
      if (columnDomain(this.store.columns[at]).nullable) yield* this.moveBuffer(at, 'nulls', count, capacity);
    }
    this.set('capacity', capacity);
  }

  private *moveBuffer(at: number, name: ColumnField, used: number, bytes: number): Iterable<Phase> {
    const address = this.field(at, name);
    if (address !== 0 && this.workspace.resize(address, bytes)) return;
    const moved = this.workspace.allocate(bytes);
    yield* copying(this.workspace.memory, [[address, moved, used]]);
    if (address !== 0) this.workspace.free(address);
    this.setField(at, name, moved);
  }

  private field(at: number, name: ColumnField): number {
    return this.workspace.memory.view.getUint32(this.get('records') + at * COLUMN_BYTES + COLUMN[name], true);
  }

  private setField(at: number, name: ColumnField, value: number): void {
    this.workspace.memory.view.setUint32(this.get('records') + at * COLUMN_BYTES + COLUMN[name], value, true);
  }
}
