import { familyOf, type SqlType } from '../../../ir/types.ts';
import type { Rows, Vector } from '../../../storage/vector.ts';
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

/** The vectors of one column, one after another. */
export function concatenate(type: SqlType, parts: readonly Vector[], count: number): Vector {
  const nulls = parts.some((part) => part.nulls) ? new Uint8Array(count) : undefined;
  const isBoxed = parts.some(({ values }) => Array.isArray(values));
  const values = isBoxed ? new Array(count) : new Float64Array(count);
  const isText = familyOf(type) === 'text';
  let start = 0;
  for (const part of parts) {
    if (part.nulls) nulls?.set(part.nulls, start);
    for (let row = 0; row < part.values.length; row++, start++) {
      const value = part.values[row];
      // One integer that is not safe makes bigints of them all.
      values[start] = isBoxed && !isText ? BigInt(part.nulls?.[row] ? 0 : value) : value;
    }
  }
  return { type, values, nulls };
}
