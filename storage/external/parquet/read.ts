import { type FileMetaData, parquetMetadataAsync, parquetSchema, type RowGroup, type SchemaTree } from 'hyparquet';
import { getSchemaPath } from 'hyparquet/src/schema.js';
import { indexOfName } from '../../../ir/catalog.ts';
import type { Pause } from '../../../ir/resumable.ts';
import type { ZoneMap } from '../../../ir/sources/zone-map.ts';
import { VARCHAR } from '../../../ir/types.ts';
import type { IndexedVector, InputBatch } from '../../internal/segments/indexed-vector.ts';
import { type BatchSource, type RowFilter, SOURCE_BATCH_ROWS } from '../interchange/batches.ts';
import { placed } from '../interchange/decoding.ts';
import type { DecompressionBudget } from '../interchange/decompression-budget.ts';
import { distinctNames } from '../interchange/names.ts';
import { type ByteSource, damaged, invalidFile, type Notify } from '../interchange/source.ts';
import { flatVectors, nestedVectors } from './columns.ts';
import type { ColumnChunk } from './pages.ts';
import { columnDecodingOf } from './types.ts';
import { BOUND_PARSERS, zoneMapOf } from './zone-maps.ts';

const isNested = ({ children, element }: SchemaTree): boolean =>
  children.length > 0 || element.repetition_type === 'REPEATED';

const leafCount = ({ children }: SchemaTree): number => children.reduce((sum, child) => sum + leafCount(child), 0) || 1;

/** Gives the same memory for one page after another, as fresh memory is slow. */
function reusedArray(): (length: number) => Int32Array {
  let array = new Int32Array(0);
  return (length) => {
    if (length > array.length) array = new Int32Array(length);
    return array.subarray(0, length);
  };
}

const sliced = (vector: IndexedVector, start: number, end?: number): IndexedVector => ({
  ...vector,
  places: vector.places.subarray(start, end),
  nulls: vector.nulls?.subarray(start, end),
});

/** Reads a Parquet file's footer. Its other bytes are read only for the columns and row groups that are asked for. */
export async function openParquet(
  source: ByteSource,
  notify: Notify,
  allowance: DecompressionBudget,
): Promise<BatchSource> {
  const slice = async (start: number, end = source.size) =>
    new Uint8Array(await source.read(start, end - start)).buffer;
  try {
    const options = { parsers: BOUND_PARSERS, geoparquet: false, initialFetchSize: 1 << 16 };
    const metadata = await parquetMetadataAsync({ byteLength: source.size, slice }, options);
    return new ParquetFile(source, metadata, notify, allowance);
  } catch (error) {
    throw damaged(source.name, 'Parquet', error);
  }
}

class ParquetFile implements BatchSource {
  readonly name: string;
  readonly columns: BatchSource['columns'];
  readonly rowCount: number;
  private readonly trees: readonly SchemaTree[];

  constructor(
    private readonly source: ByteSource,
    private readonly metadata: FileMetaData,
    private readonly notify: Notify,
    private readonly allowance: DecompressionBudget,
  ) {
    this.name = source.name;
    this.trees = parquetSchema(metadata).children;
    const names = distinctNames(this.trees.map(({ element }) => element.name));
    this.columns = this.trees.map((tree, i) => ({
      name: names[i],
      type: isNested(tree) ? VARCHAR : columnDecodingOf(tree.element, metadata, () => {}).type,
    }));
    if (names.length === 0) throw new Error('it has no columns');
    const counts = metadata.row_groups.map(({ num_rows }) => Number(num_rows));
    this.rowCount = counts.reduce((sum, count) => sum + count, 0);
    if (!counts.every((count) => count >= 0 && count < 2 ** 32)) throw new Error('a row group has no sound row count');
  }

  async *batches(positions: readonly number[], filter: RowFilter | undefined, pause: Pause): AsyncIterable<InputBatch> {
    const rooms = positions.map(reusedArray);
    for (const group of this.metadata.row_groups) {
      if (filter?.((name) => this.zoneMap(group, indexOfName(this.columns, name))) === false) continue;
      const allowance = this.allowance.rest();
      const columns: Iterator<IndexedVector>[] = [];
      for (const [i, position] of positions.entries())
        columns.push(this.vectors(position, await this.chunks(group, position, allowance), rooms[i]));
      yield* this.inStep(columns, Number(group.num_rows), pause);
    }
  }

  /** The descriptions of a column's leaves in a row group. */
  private leaves(group: RowGroup, position: number): RowGroup['columns'] {
    const first = this.trees.slice(0, position).reduce((sum, tree) => sum + leafCount(tree), 0);
    return group.columns.slice(first, first + leafCount(this.trees[position]));
  }

  private zoneMap(group: RowGroup, position: number): ZoneMap | undefined {
    if (position < 0 || isNested(this.trees[position])) return undefined;
    const meta = this.leaves(group, position)[0]?.meta_data;
    return meta && zoneMapOf(meta, this.trees[position].element);
  }

  private async chunks(
    group: RowGroup,
    position: number,
    allowance: DecompressionBudget,
  ): Promise<Omit<ColumnChunk, 'path'>[]> {
    const chunks = [];
    for (const { meta_data: meta, file_path: elsewhere } of this.leaves(group, position)) {
      if (!meta || elsewhere) throw invalidFile(this.name, 'a column is encrypted, or lies in another file');
      const start = Number(meta.dictionary_page_offset || meta.data_page_offset);
      const length = Number(meta.total_compressed_size);
      if (!(start >= 0 && length >= 0 && start + length <= this.source.size))
        throw invalidFile(this.name, 'a column lies outside the file');
      // The footer may name the same bytes for any number of columns.
      allowance.take(length, `${this.name}: the columns of a row group`);
      chunks.push({ meta, allowance, codecs: this.source.codecs, bytes: await this.source.read(start, length) });
    }
    return chunks;
  }

  private *vectors(
    position: number,
    chunks: readonly Omit<ColumnChunk, 'path'>[],
    room: (length: number) => Int32Array,
  ): Generator<IndexedVector> {
    const tree = this.trees[position];
    const place = `${this.name}, column "${this.columns[position].name}"`;
    const notice = `${place}: nanoseconds were cut to microseconds`;
    const onRounding = () => this.notify(notice);
    try {
      const { schema } = this.metadata;
      if (isNested(tree)) {
        const leaves = chunks.map((chunk) => ({ ...chunk, path: getSchemaPath(schema, chunk.meta.path_in_schema) }));
        yield* nestedVectors(tree, leaves, onRounding);
      } else {
        if (chunks[0].meta.type !== tree.element.type) throw new Error('the footer gives it two types');
        yield* flatVectors(
          { ...chunks[0], path: [parquetSchema(this.metadata), tree] },
          columnDecodingOf(tree.element, this.metadata, onRounding),
          room,
        );
      }
    } catch (error) {
      throw damaged(place, 'Parquet', placed(place, error));
    }
  }

  /** Cuts the columns' pages, which end at different rows, into batches. */
  private async *inStep(
    columns: readonly Iterator<IndexedVector>[],
    rowCount: number,
    pause: Pause,
  ): AsyncIterable<InputBatch> {
    const nextPage = (column: Iterator<IndexedVector>): IndexedVector => {
      for (;;) {
        const { done, value } = column.next();
        if (done) throw invalidFile(this.name, 'a column has fewer values than its row group has rows');
        if (value.places.length > 0) return value;
      }
    };
    let pages: IndexedVector[] = [];
    for (let left = rowCount; left > 0; ) {
      for (const [i, column] of columns.entries()) {
        if (pages.at(i)?.places.length) continue;
        pages[i] = nextPage(column);
        await pause();
      }
      const count = pages.reduce(
        (least, { places }) => Math.min(least, places.length),
        Math.min(left, SOURCE_BATCH_ROWS),
      );
      yield { count, vectors: pages.map((page) => sliced(page, 0, count)) };
      pages = pages.map((page) => sliced(page, count));
      left -= count;
    }
  }
}
