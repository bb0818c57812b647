import type { FileColumn } from '../../../../ir/files.ts';
import type { FormatElement } from '../../../../ir/format.ts';
import { padded } from '../../../../ir/formats/encoded.ts';
import type { BorrowedGroup, EncodedSegment } from '../../../../ir/sources/row-group.ts';
import { validityOf } from '../../../bitmap.ts';
import { aligned } from '../../../bytes.ts';
import { elementOfType, plainArray } from '../../../internal/encodings/arrangements/plain.ts';
import { limbsIn, limbsOfNumbers } from '../../../internal/encodings/sequences/limbs.ts';
import type { ColumnValues } from '../../../internal/segments/column-builder.ts';
import { builderFor } from '../../../internal/segments/group-builder.ts';
import type { NumberBuilder } from '../../../internal/segments/number-builder.ts';
import type { TextBuilder } from '../../../internal/segments/text-builder.ts';
import { rangeOf } from '../../../internal/statistics/extremes.ts';
import { BlockScope } from '../../../memory/block.ts';
import type { Memory } from '../../../memory/memory.ts';
import { columnSink } from '../builder-sink.ts';
import { type ColumnSink, DISCARD, type RowSink } from '../column-sink.ts';
import type { TextTable } from '../text-table.ts';

/** The values of a group stay in the cache until they are laid out. */
const GROUP_ROWS = 16_384;

type PlainSegment = Omit<EncodedSegment, 'block'> & { readonly bytes: Uint8Array };

type Allocator = (size: number) => Uint8Array;

/** A row group of plain arrays, which can pass from one thread to another. */
export interface PlainGroup {
  readonly rows: number;
  readonly segments: readonly PlainSegment[];
}

/** Collects some columns of a text table as row groups that are not compressed. */
export class PlainGroupSink implements RowSink {
  readonly columns: readonly ColumnSink[];
  /** The next segments are put here while they fit. Fresh buffers would keep the garbage collector busy. */
  parcel: Uint8Array = new Uint8Array(0);
  private readonly builders: readonly (NumberBuilder | TextBuilder)[];
  private readonly groups: PlainGroup[] = [];
  private rows = 0;

  constructor(
    { readers }: TextTable,
    private readonly wanted: readonly FileColumn[],
  ) {
    this.builders = wanted.map((column) => builderFor(column, GROUP_ROWS));
    const sinks = new Map(wanted.map(({ name }, at) => [name, columnSink(this.builders[at])]));
    this.columns = readers.map(({ name }) => sinks.get(name) ?? DISCARD);
  }

  get room(): number {
    return GROUP_ROWS - this.rows;
  }

  get hasGroups(): boolean {
    return this.groups.length > 0;
  }

  endRows(count: number): void {
    this.rows += count;
    if (this.room === 0) this.endGroup();
  }

  /** Closes the group that is being filled, however few rows it has. */
  endGroup(): void {
    const { rows, wanted } = this;
    if (rows === 0) return;
    // The type alone decides on the element, so that one compiled function serves all groups.
    const segments = this.builders.map((builder, at) =>
      plainSegment(builder.take(), elementOfType(wanted[at].type), this.allocate),
    );
    this.groups.push({ rows, segments });
    this.rows = 0;
  }

  /** Gives up the groups that have been closed. */
  take(): PlainGroup[] {
    return this.groups.splice(0);
  }

  private readonly allocate: Allocator = (size) => {
    const { parcel } = this;
    if (size > parcel.length) return new Uint8Array(size);
    this.parcel = parcel.subarray(aligned(size));
    return parcel.subarray(0, size);
  };
}

function plainSegment(values: ColumnValues, element: FormatElement, allocate: Allocator): PlainSegment {
  const { sequence, nulls, nullCount } = values;
  const rows = sequence.count;
  // The commonest kind of column is laid out in its place.
  const source = element === 'i64' && sequence.kind === 'integers' ? sequence : plainArray(sequence, element);
  const size = 'kind' in source ? 8 * padded(rows) : source.byteLength;
  const bitmap = nullCount > 0 ? validityOf(nulls) : undefined;
  const validity = aligned(size);
  const bytes = allocate(validity + (bitmap?.length ?? 0));
  if ('kind' in source) limbsOfNumbers(source.values(), limbsIn(bytes.subarray(0, size), 8).words.fill(0, 2 * rows));
  else bytes.set(new Uint8Array(source.buffer, source.byteOffset, size));
  if (bitmap) bytes.set(bitmap, validity);
  const encoded = { kind: 'plain', element, offset: 0 } as const;
  return { bytes, encoded, rows, nullCount, validity: bitmap && validity, range: rangeOf(values) };
}

/** Copies a group into a database's memory, for a scan. */
export function lend({ rows, segments }: PlainGroup, memory: Memory): BorrowedGroup {
  const blocks = new BlockScope(memory);
  try {
    const stored = segments.map(({ bytes, ...segment }) => ({ ...segment, block: blocks.store(bytes) }));
    return { rows, segments: stored, live: undefined, release: () => blocks.close() };
  } catch (error) {
    blocks.close();
    throw error;
  }
}
