import type { Pause } from '../../../ir/resumable.ts';
import type { IndexedVector, InputBatch } from '../../internal/segments/indexed-vector.ts';
import type { Table } from '../../internal/table.ts';
import type { ByteSource } from '../files/byte-source.ts';
import type { DecompressionBudget } from '../files/decompression-budget.ts';
import { invalidFile, type Notify } from '../files/faults.ts';
import type { AppendedValues } from '../interchange/append.ts';
import { type BatchSource, SOURCE_BATCH_ROWS } from '../interchange/batches.ts';
import { ParquetFile, type Reading } from './file.ts';

/** Gives the same memory for one page after another, as fresh memory is slow. */
function reusedArray(): (length: number) => Int32Array {
  let array = new Int32Array(0);
  return (length) => {
    if (length > array.length) array = new Int32Array(length);
    return array.subarray(0, length);
  };
}

export const sliced = (vector: IndexedVector, start: number, end?: number): IndexedVector => ({
  ...vector,
  places: vector.places.subarray(start, end),
  nulls: vector.nulls?.subarray(start, end),
});

/** Reads a Parquet file's footer. Its other bytes are read only for the columns and row groups that are asked for. */
export async function openParquet(
  source: ByteSource,
  notify: Notify,
  allowance: DecompressionBudget,
): Promise<ParquetSource> {
  return new ParquetSource(await ParquetFile.open(source), { source, notify, allowance });
}

/** A Parquet file in the hands of one statement. */
export class ParquetSource implements BatchSource {
  readonly name: string;
  readonly columns: BatchSource['columns'];
  readonly rowCount: number;

  constructor(
    readonly file: ParquetFile,
    readonly reading: Reading,
  ) {
    this.name = reading.source.name;
    this.columns = file.columns;
    this.rowCount = file.rowCount;
  }

  async *batches(positions: readonly number[], pause: Pause): AsyncIterable<InputBatch> {
    const rooms = positions.map(reusedArray);
    for (const [group, { rows }] of this.file.rowGroups.entries()) {
      const reading = { ...this.reading, allowance: this.reading.allowance.rest() };
      const columns: Iterator<IndexedVector>[] = [];
      for (const [i, position] of positions.entries())
        columns.push(await this.file.vectors(group, position, reading, rooms[i]));
      yield* this.inStep(columns, rows, pause);
    }
  }

  async appendAll(table: Table, sources: readonly BatchSource[], intake: AppendedValues): Promise<Table | undefined> {
    if (!sources.every((source) => source instanceof ParquetSource)) return undefined;
    return (await import('./load/append.ts')).appendParquet(table, sources, intake);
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
