import { expected } from '../../../../ir/errors.ts';
import { contains, INT64, intersect } from '../../../../ir/range.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { factsOfType } from '../../../../ir/sources/statistics.ts';
import type { DefaultValue } from '../../../../ir/statement.ts';
import { aligned } from '../../../bytes.ts';
import type { Chunk } from '../metadata/chunk.ts';
import { heldRange, pageEncodingOf, physicalOf } from '../paged/physical-forms.ts';
import type { ParquetSource } from '../read.ts';
import type { ChunkForm, SplitPart } from './split.ts';
import { StoredChunk } from './stored-chunk.ts';

type SourceColumn = { readonly chunk: Chunk; readonly form: ChunkForm } | { readonly value: Scalar };

/** A part whose bytes are still to be put in a buffer. */
export interface PlannedPart {
  readonly group: SourceGroup;
  readonly bytes: number;
  read(room: Uint8Array): Promise<SplitPart>;
}

function columnOf({ file }: ParquetSource, group: number, position: number): SourceColumn | undefined {
  const leaf = file.leaf(position);
  const physical = leaf && physicalOf(leaf);
  if (!physical) return undefined;
  const [chunk, { type }] = [file.chunk(group, position), file.columns[position]];
  const isLevels = (encoding: string) => encoding === 'RLE' || encoding === 'BIT_PACKED';
  if (chunk.codec === 'LZO' || !chunk.encodings.every((each) => isLevels(each) || pageEncodingOf(each, physical)))
    return undefined;
  const all = factsOfType(type).range;
  if (all && !contains(INT64, all)) {
    // The statistics only tell whether the kernels are worth trying.
    const { min = all.min, max = all.max, mayHaveValues = true } = file.zoneMap(group, position) ?? {};
    if (mayHaveValues && !contains(INT64, { min: BigInt(min), max: BigInt(max) })) return undefined;
  }
  const range = all && heldRange(intersect(all, INT64), leaf, physical);
  return { chunk, form: { type, physical, isOptional: leaf.isOptional, codec: chunk.codec, range } };
}

/** One of Parquet's row groups, with a chunk that the kernels read, or else a constant, for each column of a table. */
export class SourceGroup {
  readonly rows: number;
  private stored: (StoredChunk | undefined)[] | undefined;

  /** `positions` has the file's column for each of the table's, or -1. */
  constructor(
    readonly source: ParquetSource,
    private readonly index: number,
    readonly positions: readonly number[],
    private readonly defaults: readonly DefaultValue[],
  ) {
    this.rows = source.file.rowGroups[index].rows;
  }

  get isReadable(): boolean {
    return this.columns() !== undefined;
  }

  /** Reads its chunks, so that it can be cut between pages. Returns the rows of the longest. */
  async open(): Promise<number> {
    const { source } = this.source.reading;
    const stored: (StoredChunk | undefined)[] = [];
    for (const column of this.checkedColumns()) {
      const bytes = 'chunk' in column ? await source.read(column.chunk.start, column.chunk.length) : undefined;
      stored.push(bytes && new StoredChunk(bytes, this.rows));
    }
    this.stored = stored;
    return stored.reduce((most, chunk) => Math.max(most, chunk?.longest ?? 0), 0);
  }

  close(): void {
    this.stored = undefined;
  }

  /** Some of its rows if it is open, and otherwise all. */
  part(first: number, rows: number): PlannedPart {
    const { source } = this.source.reading;
    let [bytes, unpacked] = [0, 0];
    const reads = this.checkedColumns().map((column, at) => {
      if (!('chunk' in column)) return async () => column;
      const { start, length, uncompressedSize } = column.chunk;
      const { pieces, ...extent } = this.stored?.[at]?.slice(first, rows) ?? { valueCount: rows, firstRow: 0 };
      const [offset, size] = [bytes, pieces?.reduce((sum, piece) => sum + piece.length, 0) ?? length];
      bytes += aligned(size);
      unpacked += uncompressedSize;
      return async (room: Uint8Array) => {
        const own = room.subarray(offset, offset + size);
        let filled = 0;
        for (const piece of pieces ?? [await source.read(start, length, source.readNow && own)]) {
          if (piece.buffer !== own.buffer) own.set(piece, filled);
          filled += piece.length;
        }
        return { ...column.form, ...extent, bytes: own.subarray(0, filled) };
      };
    });
    const rowBytes = unpacked / this.rows;
    const read = async (room: Uint8Array) => ({
      rows,
      rowBytes,
      columns: await Promise.all(reads.map((each) => each(room))),
    });
    return { group: this, bytes, read };
  }

  /** They are worked out anew each time, since a load may have very many. */
  private columns(): SourceColumn[] | undefined {
    const columns = this.positions.map((position, at) => {
      if (position >= 0) return columnOf(this.source, this.index, position);
      const value = this.defaults[at] ?? null;
      return typeof value === 'function' ? undefined : { value };
    });
    return columns.every((column) => column !== undefined) ? columns : undefined;
  }

  /** The footer may name the same bytes for any number of columns. */
  private checkedColumns(): SourceColumn[] {
    const [columns, { allowance, source }] = [expected(this.columns(), 'readable columns'), this.source.reading];
    const bytes = columns.reduce((sum, column) => sum + ('chunk' in column ? column.chunk.length : 0), 0);
    allowance.rest().take(bytes, `${source.name}: the columns of a row group`);
    return columns;
  }
}
