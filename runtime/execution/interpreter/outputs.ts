import { expected } from '../../../ir/errors.ts';
import type { OutputColumn } from '../../../ir/pipelines/program.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import type { Rows, Vector } from '../../../storage/vectors/vector.ts';
import { decodeOutput } from '../decode-output.ts';
import { copy, inSlices, listOf } from '../slices.ts';
import type { StoredRange } from './stores/stores.ts';

/** Copies the result's rows out of their store. */
export function* outputRows(outputs: readonly OutputColumn[], { columns, start, end }: StoredRange): Resumable<Rows> {
  const vectors: Vector[] = [];
  for (const output of outputs) {
    vectors.push(yield* outputVector(output, expected(columns.get(output.column), output.name), start, end));
    yield 0;
  }
  return { count: end - start, vectors };
}

function* outputVector(
  { type, dictionary }: OutputColumn,
  stored: Vector,
  start: number,
  end: number,
): Resumable<Vector> {
  const { values } = stored;
  const nulls = stored.nulls && (yield* copyOfNulls(stored.nulls.subarray(start, end)));
  const count = end - start;
  if (dictionary) {
    const codes = Array.isArray(values) ? values.slice(start, end) : values.subarray(start, end);
    return { type, values: yield* decodeOutput(dictionary, codes, nulls), nulls };
  }
  if (Array.isArray(values)) return { type, values: yield* listOf(count, (row) => values[start + row]), nulls };
  const doubles = new Float64Array(count);
  yield* copy(values.subarray(start, end), doubles);
  return { type, values: doubles, nulls };
}

/** There is none if no row is NULL. */
function* copyOfNulls(flags: Uint8Array): Resumable<Uint8Array | undefined> {
  let hasNull = false;
  yield* inSlices(flags.length, (start, end) => {
    hasNull ||= flags.subarray(start, end).includes(1);
  });
  if (!hasNull) return undefined;
  const nulls = new Uint8Array(flags.length);
  yield* copy(flags, nulls);
  return nulls;
}
