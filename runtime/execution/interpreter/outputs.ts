import { expected } from '../../../ir/errors.ts';
import type { Output } from '../../../ir/pipelines/program.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import type { Datum } from '../../../ir/scalar.ts';
import { familyOf } from '../../../ir/types.ts';
import type { Rows, Vector } from '../../../storage/vector.ts';
import { copy, inSlices, listOf } from '../slices.ts';
import type { Cells } from './cells.ts';
import type { StoredRange } from './stores/stores.ts';

/** Copies the result's rows out of their store. */
export function* outputRows(outputs: readonly Output[], { columns, start, end }: StoredRange): Resumable<Rows> {
  const vectors: Vector[] = [];
  for (const output of outputs) {
    vectors.push(yield* outputVector(output, expected(columns.get(output.column), output.name), start, end));
    yield 0;
  }
  return { count: end - start, vectors };
}

function* outputVector({ type, dictionary }: Output, cells: Cells, start: number, end: number): Resumable<Vector> {
  const { values } = cells;
  const nulls = cells.nulls && (yield* copyOfNulls(cells.nulls.subarray(start, end)));
  const count = end - start;
  const cellAt = (row: number): Datum => (nulls?.[row] ? 0 : values[start + row]);
  if (familyOf(type) === 'text') {
    const textOf = (cell: Datum) => String(dictionary ? dictionary.values[Number(cell) - dictionary.first] : cell);
    return { type, nulls, values: yield* listOf(count, (row) => (nulls?.[row] ? '' : textOf(cellAt(row)))) };
  }
  const doubles = new Float64Array(count);
  let isWide = false;
  if (values instanceof Float64Array) yield* copy(values.subarray(start, end), doubles);
  else {
    yield* inSlices(count, (from, to) => {
      for (let row = from; row < to && !isWide; row++) {
        isWide = typeof cellAt(row) === 'bigint';
        doubles[row] = Number(cellAt(row));
      }
    });
  }
  return { type, nulls, values: isWide ? yield* listOf(count, (row) => BigInt(cellAt(row))) : doubles };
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
