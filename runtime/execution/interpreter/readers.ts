import type { Column } from '../../../ir/expressions/expression.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { Selection } from '../../../storage/internal/encodings/selection.ts';
import { gather } from '../../../storage/vectors/gather.ts';
import { slice, type Vector } from '../../../storage/vectors/vector.ts';
import type { Readers, VectorReader } from './batch.ts';
import type { Scratch } from './scratch.ts';

/** The position of a row in the store that a pipeline reads. */
export const POSITION: Column = { name: 'position', type: BIGINT };

/** Reads positions, counted from `base`. */
export function positionReader(base: number): VectorReader {
  return ({ first, count, picks }, scratch) => {
    const values = scratch.doubles();
    for (let i = 0; i < count; i++) values[i] = base + first + (picks ? picks[i] : i);
    return { type: BIGINT, values, nulls: undefined };
  };
}

function readSelection(vector: Vector, { first, count, picks }: Selection, scratch: Scratch): Vector {
  if (!picks) return slice(vector, first, first + count);
  if (first === 0) return gather(vector, picks, scratch);
  const rows = scratch.ints();
  for (let i = 0; i < count; i++) rows[i] = first + picks[i];
  return gather(vector, rows, scratch);
}

/** Readers for columns that lie in vectors. */
export function vectorReaders(columns: Iterable<readonly [Column, Vector]>): Map<Column, VectorReader> {
  return new Map(
    Array.from(columns, ([column, vector]) => [column, (rows, scratch) => readSelection(vector, rows, scratch)]),
  );
}

/** The same, with {@link POSITION}. */
export const sourceReaders = (columns: Iterable<readonly [Column, Vector]>): Readers =>
  vectorReaders(columns).set(POSITION, positionReader(0));
