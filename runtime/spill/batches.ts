import type { SqlType } from '../../ir/types.ts';
import { familyOf } from '../../ir/types.ts';
import { type Rows, scalarAt, type Vector, vectorOf } from '../../storage/vector.ts';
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

/** The rows that go to each partition, given the partition of each row. */
export function deal({ vectors }: Rows, destinations: Int32Array, parts: number): Rows[] {
  const picks = Array.from({ length: parts }, (): number[] => []);
  for (let row = 0; row < destinations.length; row++) if (destinations[row] >= 0) picks[destinations[row]].push(row);
  return picks.map((rows) => ({
    count: rows.length,
    vectors: rows.length === destinations.length ? vectors : vectors.map((vector) => pick(vector, rows)),
  }));
}

function pick({ type, values, nulls }: Vector, rows: readonly number[]): Vector {
  const flags = nulls && Uint8Array.from(rows.map((row) => nulls[row]));
  if (!(values instanceof Float64Array)) {
    return { type, nulls: flags, values: rows.map((row) => values[row]) as typeof values };
  }
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return { type, nulls: flags, values: picked };
}

/** Batches as one. */
export function concatenate(types: readonly SqlType[], batches: readonly Rows[]): Rows {
  const count = batches.reduce((sum, batch) => sum + batch.count, 0);
  const vectors = types.map((type, column): Vector => {
    const parts = batches.map((batch) => batch.vectors[column]);
    if (familyOf(type) === 'text' || parts.some(({ values }) => Array.isArray(values))) {
      const scalars = parts.flatMap((part) =>
        Array.from({ length: part.values.length }, (_, row) => scalarAt(part, row)),
      );
      return vectorOf(type, scalars);
    }
    const values = new Float64Array(count);
    const nulls = parts.some((part) => part.nulls) ? new Uint8Array(count) : undefined;
    let start = 0;
    for (const part of parts) {
      if (part.values instanceof Float64Array) values.set(part.values, start);
      if (part.nulls) nulls?.set(part.nulls, start);
      start += part.values.length;
    }
    return { type, values, nulls };
  });
  return { count, vectors };
}
