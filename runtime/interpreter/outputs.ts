import { expected } from '../../ir/errors.ts';
import type { Output } from '../../ir/pipelines/program.ts';
import type { Scalar } from '../../ir/scalar.ts';
import { type Rows, type Vector, vectorOf } from '../../storage/vector.ts';
import { type Cells, cellAt } from './cells.ts';
import type { Stretch } from './stores/stores.ts';

/** Copies the result's rows out of their store. */
export function outputRows(outputs: readonly Output[], { columns, start, end }: Stretch): Rows {
  const vectors = outputs.map((output) =>
    outputVector(output, expected(columns.get(output.column), output.name), start, end),
  );
  return { count: end - start, vectors };
}

function outputVector({ type, dictionary }: Output, cells: Cells, start: number, end: number): Vector {
  if (cells.values instanceof Float64Array && !dictionary) {
    const nulls = cells.nulls?.slice(start, end);
    return { type, values: cells.values.slice(start, end), nulls: nulls?.includes(1) ? nulls : undefined };
  }
  const scalars: Scalar[] = [];
  for (let row = start; row < end; row++) {
    const cell = cellAt(cells, row);
    scalars.push(dictionary && cell !== null ? dictionary.values[Number(cell) - dictionary.first] : cell);
  }
  return vectorOf(type, scalars);
}
