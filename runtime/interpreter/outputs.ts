import { expected } from '../../ir/errors.ts';
import type { Output } from '../../ir/pipelines/program.ts';
import { familyOf } from '../../ir/types.ts';
import { type Rows, type Vector, vectorOf } from '../../storage/vector.ts';
import type { Cells } from './cells.ts';
import { inStints, type Stints } from './stints.ts';
import type { StoredRange } from './stores/stores.ts';

/** Copies the result's rows out of their store. */
export function* outputRows(outputs: readonly Output[], { columns, start, end }: StoredRange): Stints<Rows> {
  const vectors: Vector[] = [];
  for (const output of outputs) {
    vectors.push(yield* outputVector(output, expected(columns.get(output.column), output.name), start, end));
    yield 0;
  }
  return { count: end - start, vectors };
}

function* outputVector(
  { type, dictionary }: Output,
  { values, nulls: flags }: Cells,
  start: number,
  end: number,
): Stints<Vector> {
  const nulls = flags?.subarray(start, end).includes(1) ? flags.slice(start, end) : undefined;
  if (familyOf(type) !== 'text') {
    if (values instanceof Float64Array) return { type, nulls, values: values.slice(start, end) };
    return vectorOf(
      type,
      values.slice(start, end).map((value, i) => (nulls?.[i] ? null : value)),
    );
  }
  const texts: string[] = [];
  yield* inStints(end - start, (from, to) => {
    for (let i = from; i < to; i++) {
      const cell = values[start + i];
      texts.push(nulls?.[i] ? '' : String(dictionary ? dictionary.values[Number(cell) - dictionary.first] : cell));
    }
  });
  return { type, nulls, values: texts };
}
