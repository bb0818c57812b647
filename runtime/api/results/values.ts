import type { Value } from '../../../ir/types/description.ts';
import { descriptionOf } from '../../../ir/types.ts';
import type { Vector } from '../../../storage/vectors/vector.ts';

export type { Value };

/** Reads a vector as JavaScript values. What the usual type would round comes as a bigint or as text. */
export function valueReader({ type, values, nulls }: Vector, exact: boolean): (row: number) => Value {
  const convert = descriptionOf(type).javascript[exact ? 'exact' : 'usual'];
  return (row) => (nulls?.[row] ? null : convert(values[row]));
}
