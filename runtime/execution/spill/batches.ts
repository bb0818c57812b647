import type { Datum } from '../../../ir/scalar.ts';
import type { SqlType } from '../../../ir/types.ts';
import { takeRows } from '../../../storage/vectors/gather.ts';
import type { Rows, Vector } from '../../../storage/vectors/vector.ts';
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

/** The numbers of the rows that go to each partition, given the partition of each row. */
export function deal(destinations: Int32Array, parts: number): number[][] {
  const picks = Array.from({ length: parts }, (): number[] => []);
  for (let row = 0; row < destinations.length; row++) if (destinations[row] >= 0) picks[destinations[row]].push(row);
  return picks;
}

export const takeDecoded = ({ count, vectors }: Rows, picks: number[]): Rows => ({
  count: picks.length,
  vectors: picks.length === count ? vectors : vectors.map((vector) => takeRows(vector, picks)),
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
