import type { Column } from '../../../ir/expressions/expression.ts';
import { vectorIn } from '../../../storage/internal/transient/decode.ts';
import type { ColumnFeed } from '../../../storage/internal/transient/group-assembler.ts';
import { takeTransient } from '../../../storage/internal/transient/take-rows.ts';
import { copyOf, inGroups, type TransientSlice } from '../../../storage/internal/transient/transient-rows.ts';
import type { Rows, Vector } from '../../../storage/vectors/vector.ts';
import type { Wave } from '../compiled/waves.ts';

/** Rows of an encoding sink on their way to a temporary table, at most a row group of them. */
export interface EncodedBatch {
  readonly count: number;
  readonly slice: TransientSlice;
  readonly feeds: readonly ColumnFeed[];
}

export async function* encodedBatches(
  waves: AsyncIterable<Wave>,
  feeds: readonly ColumnFeed[],
): AsyncIterable<EncodedBatch> {
  for await (const wave of waves) {
    const slices = inGroups(wave.rows().flatMap(({ slices }) => slices)).map((slice) => copyOf([slice]));
    for (const slice of slices) yield { count: slice.end, slice, feeds };
  }
}

/** The batch with only some of its columns decoded. The others are missing. */
export function keysOf(
  { count, slice, feeds }: EncodedBatch,
  columns: readonly Column[],
  keys: readonly number[],
): Rows {
  const vectors: Vector[] = [];
  for (const at of keys) vectors[at] = vectorIn(slice, feeds[at], columns[at].type);
  return { count, vectors };
}

export const takeEncoded = (batch: EncodedBatch, picks: readonly number[]): EncodedBatch =>
  picks.length === batch.count ? batch : { ...batch, count: picks.length, slice: takeTransient(batch.slice, picks) };

export const encodedBytesOf = ({ slice }: EncodedBatch): number =>
  slice.columns.reduce((sum, { values }) => sum + values.length, 0);
