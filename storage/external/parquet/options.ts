import { indexOfName } from '../../../ir/catalog.ts';
import { invalidArgument } from '../../../ir/errors.ts';
import type { FileColumn, ReadOptions } from '../../../ir/files.ts';
import type { ZoneMap } from '../../../ir/sources/zone-map.ts';
import { BIGINT } from '../../../ir/types.ts';
import { counting } from '../../internal/encodings/selection.ts';
import type { IndexedVector } from '../../internal/segments/indexed-vector.ts';
import { SOURCE_BATCH_ROWS } from '../interchange/batches.ts';
import { ParquetFile, type Reading } from './file.ts';
import type { Chunk } from './metadata/chunk.ts';
import type { Leaf } from './metadata/schema.ts';

const ROW_NUMBER: FileColumn = { name: 'file_row_number', type: BIGINT };

/** The chunk of a column that takes no bytes. */
const NO_CHUNK: Chunk = {
  start: 0,
  length: 0,
  type: 'INT64',
  codec: 'UNCOMPRESSED',
  encodings: [],
  valueCount: 0,
  uncompressedSize: 0,
  hasDictionary: false,
  dictionaryBytes: 0,
  isAllCoded: false,
  nullCount: 0,
  distinctCount: undefined,
  bounds: {},
  columnIndex: undefined,
  offsetIndex: undefined,
  bloomFilter: undefined,
};

function* numbersFrom(first: number, rows: number): Generator<IndexedVector> {
  const places = counting(new Int32Array(SOURCE_BATCH_ROWS));
  for (let done = 0; done < rows; done += SOURCE_BATCH_ROWS) {
    const entries = new Float64Array(Math.min(SOURCE_BATCH_ROWS, rows - done)).map((_, row) => first + done + row);
    yield { type: BIGINT, entries, places: places.subarray(0, entries.length), nulls: undefined };
  }
}

/** A file with a last column that numbers its rows from 0. It is no leaf, so it is read in the general way. */
class NumberedFile extends ParquetFile {
  override readonly columns: readonly FileColumn[];
  readonly #position: number;
  readonly #firstRows = [0];

  constructor(file: ParquetFile, options: ReadOptions) {
    super(file.source, file.footer, options);
    if (indexOfName(file.columns, ROW_NUMBER.name) >= 0)
      throw invalidArgument(`${file.source.name} has a column ${ROW_NUMBER.name} of its own`);
    this.columns = [...this.schema.columns, ROW_NUMBER];
    this.#position = file.columns.length;
    for (const [group, { rows }] of this.rowGroups.entries()) this.#firstRows.push(this.#firstRows[group] + rows);
  }

  override leaf(position: number, notify?: Reading['notify']): Leaf | undefined {
    return position === this.#position ? undefined : super.leaf(position, notify);
  }

  override chunk(group: number, position: number, nth?: number): Chunk {
    return position === this.#position ? NO_CHUNK : super.chunk(group, position, nth);
  }

  override zoneMap(group: number, position: number, chunk?: Chunk): ZoneMap | undefined {
    if (position !== this.#position) return super.zoneMap(group, position, chunk);
    return {
      min: this.#firstRows[group],
      max: this.#firstRows[group + 1] - 1,
      mayHaveNulls: false,
      mayHaveValues: true,
    };
  }

  override async vectors(...args: Parameters<ParquetFile['vectors']>): Promise<Generator<IndexedVector>> {
    const [group, position] = args;
    return position === this.#position
      ? numbersFrom(this.#firstRows[group], this.rowGroups[group].rows)
      : super.vectors(...args);
  }
}

/** The file as a statement's options would have it. */
export function withOptions(file: ParquetFile, options: ReadOptions): ParquetFile {
  if (options.rowNumbers) return new NumberedFile(file, options);
  return options.binaryAsText ? new ParquetFile(file.source, file.footer, options) : file;
}
