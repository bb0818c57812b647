import type { FileColumn } from '../../../ir/files.ts';
import type { Pause } from '../../../ir/resumable.ts';
import type { InputBatch } from '../../internal/segments/indexed-vector.ts';
import type { Table } from '../../internal/table.ts';
import { type Rows, slice, type Vector } from '../../vectors/vector.ts';
import type { AppendedValues } from './append.ts';

/** Few enough to convert to a table's types between two chances to cancel. */
export const SOURCE_BATCH_ROWS = 8192;

/** Rows whose columns and types are known before they are read, as those of Parquet and Arrow are. */
export interface BatchSource {
  readonly name: string;
  readonly columns: readonly FileColumn[];
  readonly rowCount: number;
  /**
   * The given columns, each batch until the next is asked for. A source that has much to do for one batch
   * calls `pause` meanwhile.
   */
  batches(positions: readonly number[], pause: Pause): AsyncIterable<InputBatch> | Iterable<InputBatch>;
  /** A quicker way to add all the rows of some sources, which may decline them. */
  appendAll?(table: Table, sources: readonly BatchSource[], intake: AppendedValues): Promise<Table | undefined>;
}

/** Some consecutive rows of a batch. */
function sliceRows({ vectors }: Rows, start: number, end: number): Rows {
  return { count: end - start, vectors: vectors.map((vector) => slice(vector, start, end)) };
}

/** The same rows in batches of at most `limit`, none of them empty. */
export async function* inBatchesOf(limit: number, batches: AsyncIterable<Rows> | Iterable<Rows>): AsyncIterable<Rows> {
  for await (const rows of batches) {
    for (let start = 0; start < rows.count; start += limit)
      yield sliceRows(rows, start, Math.min(rows.count, start + limit));
  }
}

/** Whole columns that are in memory, as a source. They must be equally long. */
export function sourceOfVectors(name: string, names: readonly string[], vectors: readonly Vector[]): BatchSource {
  const count = vectors[0]?.values.length ?? 0;
  return {
    name,
    columns: vectors.map(({ type }, at) => ({ name: names[at], type })),
    rowCount: count,
    batches: (positions) => inBatchesOf(SOURCE_BATCH_ROWS, [{ count, vectors: positions.map((at) => vectors[at]) }]),
  };
}
