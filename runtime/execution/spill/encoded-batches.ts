import type { ColumnFeed } from '../../../storage/internal/transient/group-assembler.ts';
import { copyOf, type TransientSlice } from '../../../storage/internal/transient/transient-rows.ts';
import type { Wave } from '../compiled/jobs/waves.ts';

/** Rows that an encoding sink has written for one partition. */
export interface EncodedBatch {
  readonly count: number;
  readonly partition: number;
  readonly slice: TransientSlice;
  readonly feeds: readonly ColumnFeed[];
}

/** Takes each partition's rows out of the sink's buffers, which the next wave fills again. */
export async function* encodedBatches(
  waves: AsyncIterable<Wave>,
  feeds: readonly ColumnFeed[],
): AsyncIterable<EncodedBatch> {
  for await (const wave of waves) {
    yield* wave.rows().map(({ slices, partition = 0 }) => {
      const slice = copyOf(slices);
      return { count: slice.end, partition, slice, feeds };
    });
  }
}

/** The bytes of the buffers that a batch lies in, for each of their rows. It must not have been cut yet. */
export const encodedRowBytes = ({ count, slice }: EncodedBatch): number =>
  slice.columns.reduce((sum, { values }) => sum + values.length, 0) / count;

export const cutEncoded = (batch: EncodedBatch, start: number, end: number): EncodedBatch => ({
  ...batch,
  count: end - start,
  slice: { columns: batch.slice.columns, start: batch.slice.start + start, end: batch.slice.start + end },
});
