import { COLUMN, COLUMN_BYTES, COPIED_BYTES } from '../../../../codegen/abi/column-buffers.ts';
import { internalError } from '../../../../ir/errors.ts';
import { columnDomain } from '../../../../ir/expressions/domain.ts';
import type { RowStore } from '../../../../ir/pipelines/stores.ts';
import type { Transform } from '../../../../ir/pipelines/transforms.ts';
import type { TransientColumn } from '../../../../storage/internal/transient/transient-rows.ts';
import { copying, type Phase } from './phases.ts';
import { type StoreHost, StoreState } from './state.ts';

type ColumnField = keyof typeof COLUMN;

/** Rows, or bytes of text or runs. A buffer doubles from here, and then serves one wave of morsels after another. */
const FIRST_CAPACITY = 1024;

/** The buffers that one thread's encoding sink writes its columns to. */
export class ColumnState extends StoreState<RowStore> {
  constructor(
    store: RowStore,
    private readonly transforms: readonly Transform[],
    host: StoreHost,
    isShare = false,
  ) {
    super(store, host, isShare);
    this.set('records', this.workspace.zeroed(transforms.length * COLUMN_BYTES));
  }

  override get count(): number {
    return this.get('used');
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

  override needsRoom(): boolean {
    return false;
  }

  /** Enlarges the buffers of the column that has asked, or else those that have an item for each row. */
  override *grow(): Iterable<Phase> {
    const asking = this.transforms.findIndex((_, at) => this.field(at, 'needed') > this.field(at, 'capacity'));
    yield* asking >= 0 ? this.growValues(asking) : this.growRows();
  }

  share(): ColumnState {
    return new ColumnState(this.store, this.transforms, this.host, true);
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

  private *growValues(at: number): Iterable<Phase> {
    const capacity = Math.max(FIRST_CAPACITY, 2 * this.field(at, 'capacity'), this.field(at, 'needed'));
    const used = this.field(at, 'used');
    yield* this.moveBuffer(at, 'values', used, capacity + COPIED_BYTES);
    if (this.transforms[at].to.kind === 'runs') yield* this.moveBuffer(at, 'ends', used, capacity);
    this.setField(at, 'capacity', capacity);
  }

  private *growRows(): Iterable<Phase> {
    const [{ count }, capacity] = [this, Math.max(FIRST_CAPACITY, 2 * this.get('capacity'))];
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
