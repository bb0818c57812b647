import { isInteger } from '../../../ir/functions/typing/type-classes.ts';
import { formatScalar } from '../../../ir/scalar.ts';
import { scalarAt, type Vector } from '../../vectors/vector.ts';
import { type BatchStream, inBatchesOf } from './batches.ts';

/** Short enough that the lines of a batch fit in one string. */
const BATCH_ROWS = 2048;

const encoder = new TextEncoder();

/** A value as a cast to text writes it, or null. */
function textAt(vector: Vector, row: number): string | null {
  if (isInteger(vector.type) && !vector.nulls?.[row]) return String(vector.values[row]);
  const value = scalarAt(vector, row);
  return value === null ? null : formatScalar(vector.type, value);
}

/** How a text format spells a table. */
export interface LineFormat {
  readonly start: string;
  readonly end: string;
  /** The text of a value, with all that comes between it and the value before it. */
  field(text: string | null, column: number): string;
  /** The text of a row, given that of its fields. */
  line(fields: string, isFirst: boolean): string;
}

/** The bytes of a file with a line for each row. */
export async function* writeLines(
  stream: BatchStream,
  { start, end, field, line }: LineFormat,
): AsyncIterable<Uint8Array> {
  yield encoder.encode(start);
  let isFirst = true;
  for await (const { count, vectors } of inBatchesOf(BATCH_ROWS, stream.batches)) {
    let lines = '';
    for (let row = 0; row < count; row++) {
      let fields = '';
      for (let i = 0; i < vectors.length; i++) fields += field(textAt(vectors[i], row), i);
      lines += line(fields, isFirst);
      isFirst = false;
    }
    yield encoder.encode(lines);
  }
  yield encoder.encode(end);
}
