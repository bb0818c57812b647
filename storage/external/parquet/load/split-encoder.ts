import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import type { Pause } from '../../../../ir/resumable.ts';
import { PausingBuilder } from '../../../internal/loading/pausing-builder.ts';
import type { RowGroup } from '../../../internal/segment.ts';
import { builderFor, FULL_TEXT_BYTES, type GroupDestination } from '../../../internal/segments/group-builder.ts';
import type { Memory } from '../../../memory/memory.ts';
import { rowsIn } from '../../../row-counts.ts';
import { loadPageReader } from '../paged/fill-segment.ts';
import { SliceReader } from './slice-reader.ts';
import type { ParquetSplit, Rounding, SplitPart } from './split.ts';

/** Makes row groups of splits. It opens their pages in a memory, and keeps its builders from one split to the next. */
export class SplitEncoder {
  private spare: { readonly shape: string; readonly columns: PausingBuilder['columns'] } | undefined;

  private buffer = new ArrayBuffer(0);

  constructor(private readonly memory: Memory) {}

  /** Room for the pages of the next split, if no other thread is to see them. */
  bufferFor(bytes: number): ArrayBuffer {
    if (this.buffer.byteLength < bytes) this.buffer = new ArrayBuffer(Math.ceil(1.25 * bytes));
    return this.buffer;
  }

  async encode(
    split: ParquetSplit,
    destination: GroupDestination,
    pause: Pause,
  ): Promise<{ groups: RowGroup[]; roundings: Rounding[] }> {
    const { parts, groupRows, isLast } = split;
    const codecs = parts.flatMap(({ columns }) => columns.flatMap((column) => ('codec' in column ? column.codec : [])));
    await loadPageReader(codecs.filter((codec) => codec !== 'UNCOMPRESSED'));
    const rows = rowsIn(parts);
    const capacity = Math.min(GROUP_ROWS, 2 ** Math.ceil(Math.log2(Math.min(rows, groupRows))));
    const shape = JSON.stringify([capacity, destination.columns.map(({ type }) => type)]);
    const columns =
      this.spare?.shape === shape
        ? this.spare.columns
        : destination.columns.map((column) => builderFor(column, capacity));
    this.spare = undefined;
    const builder = new PausingBuilder({ ...destination, groupRows }, rows, pause, columns);
    const roundings: Rounding[] = [];
    for (const [nth, part] of parts.entries()) {
      const rounded = await this.read(part, split, destination, builder);
      roundings.push(...rounded.map((column): Rounding => [nth, column]));
    }
    builder.endGroup(!isLast);
    const groups = await builder.complete();
    this.spare = { shape, columns };
    return { groups, roundings };
  }

  /** Returns the columns in which nanoseconds were cut. */
  private async read(
    part: SplitPart,
    { maxBytes }: ParquetSplit,
    { columns }: GroupDestination,
    builder: PausingBuilder,
  ): Promise<number[]> {
    const { memory } = this;
    const ceiling = memory.heldBytes + maxBytes;
    const readers = part.columns.map((slice, at) =>
      'value' in slice ? slice : new SliceReader(memory, slice, columns[at].type, ceiling),
    );
    const batchRows = Math.ceil(FULL_TEXT_BYTES / 2 / (part.rowBytes + 1));
    try {
      for (let left = part.rows; left > 0; ) {
        const count = Math.min(left, builder.room, batchRows);
        for (const [at, reader] of readers.entries()) {
          const column = builder.columns[at];
          if (reader instanceof SliceReader) reader.addTo(column, count);
          else if (reader.value === null) column.addNulls(count);
          else for (let row = 0; row < count; row++) column.addDatum(reader.value);
          await builder.catchUp();
        }
        builder.endRows(count);
        await builder.catchUp();
        left -= count;
      }
      return readers.flatMap((reader, at) => (reader instanceof SliceReader && reader.wasRounded ? at : []));
    } finally {
      for (const reader of readers) if (reader instanceof SliceReader) reader.close();
    }
  }
}
