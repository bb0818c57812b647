import type { ValueTable } from '../../ir/expressions/expression.ts';
import type { Resumable } from '../../ir/resumable.ts';
import type { Datum } from '../../ir/scalar.ts';
import { vectorOf } from '../../storage/vectors/builder.ts';
import type { Vector } from '../../storage/vectors/vector.ts';
import { inSlices } from './slices.ts';

const vectors = new WeakMap<ValueTable, Vector>();

/** A table of constants as a vector. */
export function vectorOfTable(table: ValueTable): Vector {
  const entries = vectors.get(table) ?? vectorOf(table.type, table.values);
  vectors.set(table, entries);
  return entries;
}

/** The entries for a result's codes. */
export function* decodeOutput(
  dictionary: ValueTable,
  codes: ArrayLike<Datum>,
  nulls: Uint8Array | undefined,
): Resumable<Vector['values']> {
  const isText = typeof dictionary.values[0] === 'string';
  const entries = isText ? (dictionary.values as readonly Datum[]) : vectorOfTable(dictionary).values;
  const values = entries instanceof Float64Array ? new Float64Array(codes.length) : new Array<Datum>(codes.length);
  const filler = isText ? '' : 0;
  yield* inSlices(codes.length, (start, end) => {
    for (let row = start; row < end; row++) values[row] = nulls?.[row] ? filler : entries[Number(codes[row])];
  });
  return values;
}
