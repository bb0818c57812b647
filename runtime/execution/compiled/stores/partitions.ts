import type { RowStore } from '../../../../ir/pipelines/stores.ts';
import type { Transform } from '../../../../ir/pipelines/transforms.ts';
import { lowerBound } from '../../../../ir/scalar.ts';
import type { TransientSlice } from '../../../../storage/internal/transient/transient-rows.ts';
import { ColumnState, EncodingState } from './columns.ts';
import type { Phase } from './phases.ts';
import type { StoreHost } from './state.ts';

/** The partitions together keep room for at most this many waves. */
const MAX_SLACK = 2;

/**
 * The buffers of one thread's encoding sink, where that partitions its rows. The header counts all rows, and leads to
 * the addresses of the partitions' headers.
 */
export class PartitionedState extends EncodingState {
  private readonly parts: readonly ColumnState[];
  /** The most bytes of rows that each partition has held in its present buffers, and that all have held at once. */
  private readonly mostBytes = new Map<ColumnState, number>();
  private mostInAll = 0;

  constructor(
    store: RowStore,
    private readonly transforms: readonly Transform[],
    host: StoreHost,
    isShare = false,
  ) {
    super(store, host, isShare);
    const { partitions = 1 } = store;
    const [own, firstCapacity] = [{ ...host, workspace: this.workspace }, Math.ceil(host.morselRows / partitions)];
    this.parts = Array.from(
      { length: partitions },
      () => new ColumnState(store, transforms, own, false, firstCapacity),
    );
    this.set('records', this.workspace.copyOf(Uint32Array.from(this.parts, ({ header }) => header)));
  }

  get bytes(): number {
    return this.parts.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** A partition's last column has its rows' numbers among those of all partitions, so a search finds a range's share. */
  slicer(partition: number): (start: number, end: number) => TransientSlice {
    const all = this.parts[partition].columns();
    const [columns, { values }] = [all.slice(0, -1), all[all.length - 1]];
    const numbers = new Uint32Array(values.buffer, values.byteOffset, values.length / 4);
    return (start, end) => ({ columns, start: lowerBound(numbers, start), end: lowerBound(numbers, end) });
  }

  /** Clustered keys send a whole wave to one partition after another, and not all of those may keep room for one. */
  override empty(): void {
    super.empty();
    this.mostInAll = Math.max(this.mostInAll, this.bytes);
    for (const part of this.parts) this.mostBytes.set(part, Math.max(this.mostBytes.get(part) ?? 0, part.bytes));
    const isWasteful = [...this.mostBytes.values()].reduce((sum, bytes) => sum + bytes) > MAX_SLACK * this.mostInAll;
    if (isWasteful) this.mostBytes.clear();
    for (const part of this.parts) {
      if (isWasteful) part.release();
      else part.empty();
    }
  }

  override *grow(): Iterable<Phase> {
    for (const part of this.parts) if (part.isShortOfRoom) yield* part.grow();
  }

  share(): PartitionedState {
    return new PartitionedState(this.store, this.transforms, this.host, true);
  }
}
