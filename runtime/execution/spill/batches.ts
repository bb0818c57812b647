import type { Datum } from '../../../ir/scalar.ts';
import type { SqlType } from '../../../ir/types.ts';
import { takeRows } from '../../../storage/vectors/gather.ts';
import { type Rows, slice, type Vector } from '../../../storage/vectors/vector.ts';
import { boxedBytes } from '../interpreter/budget.ts';

/** About what a batch takes in JavaScript's memory. */
export function bytesOf({ vectors }: Rows): number {
  let bytes = 0;
  for (const { values } of vectors) {
    if (values instanceof Float64Array) bytes += values.byteLength;
    else for (const value of values) bytes += boxedBytes(value);
  }
  return bytes;
}

/** Deals decoded rows out to partitions, whose numbers are in their last column. */
export function deal({ count, vectors }: Rows, parts: number): Rows[] {
  const [kept, { values }] = [vectors.slice(0, -1), vectors[vectors.length - 1]];
  const picks = Array.from({ length: parts }, (): number[] => []);
  for (let row = 0; row < count; row++) picks[Number(values[row])].push(row);
  return picks.map((rows) => ({ count: rows.length, vectors: kept.map((vector) => takeRows(vector, rows)) }));
}

export const cutDecoded = ({ vectors }: Rows, start: number, end: number): Rows => ({
  count: end - start,
  vectors: vectors.map((vector) => slice(vector, start, end)),
});

/** The vectors of one column, one after another. */
export function concatenate(type: SqlType, parts: readonly Vector[], count: number): Vector {
  const nulls = parts.some((part) => part.nulls) ? new Uint8Array(count) : undefined;
  const isBoxed = parts.some(({ values }) => Array.isArray(values));
  const values = isBoxed ? new Array<Datum>(count) : new Float64Array(count);
  let start = 0;
  for (const part of parts) {
    if (part.nulls) nulls?.set(part.nulls, start);
    for (const value of part.values) values[start++] = value;
  }
  return { type, values, nulls };
}
