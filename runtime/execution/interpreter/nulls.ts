import type { Allocator } from '../../../storage/vectors/allocator.ts';
import type { Vector } from '../../../storage/vectors/vector.ts';

/** Marks the rows that either marks. */
export function eitherNull(a: Vector['nulls'], b: Vector['nulls'], allocator: Allocator): Vector['nulls'] {
  if (!a || !b) return a ?? b;
  const nulls = allocator.bytes();
  for (let i = 0, { count } = allocator; i < count; i++) nulls[i] = a[i] | b[i];
  return nulls;
}

/** Removes the rows that are NULL from a selection vector, and counts the others. */
export function withoutNulls(kept: Int32Array, count: number, nulls: Vector['nulls']): number {
  if (!nulls) return count;
  let found = 0;
  for (let i = 0; i < count; i++) {
    kept[found] = kept[i];
    found += nulls[kept[i]] ^ 1;
  }
  return found;
}
