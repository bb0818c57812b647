import { expected } from '../../../ir/errors.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { NULL_RUN } from '../../../ir/pipelines/transforms.ts';
import { once } from '../../once.ts';
import { doublesOf, integersOf, type Sequence, type Texts, wideIntegersOf } from '../encodings/sequence.ts';
import { limbsIn, readSafeIntegers } from '../encodings/sequences/limbs.ts';
import { fromRuns } from '../encodings/sequences/structured.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import { offsetSequence } from './offsets.ts';
import type { TransientColumn } from './transient-rows.ts';

const NO_NULLS = new Uint8Array(0);

/** Serves one column after another, as fresh memory is slow. */
const scratch = once(() => new Float64Array(GROUP_ROWS));

/**
 * A transient column of at most a row group as the input of an encoder, which must take it before the next is asked
 * for. Offsets stay packed, and runs stay runs. The column's NULLs get their fillers in place.
 */
export function transientValues(column: TransientColumn, rows: number, areCodes = false): ColumnValues {
  const { format } = column;
  if (format.kind === 'runs') return runValues(column, format.base, rows);
  const nullCount = column.nulls?.includes(1) ? countOnes(column.nulls) : 0;
  const nulls = nullCount > 0 ? expected(column.nulls, 'NULLs') : NO_NULLS;
  if (format.kind === 'text') return { sequence: textsOf(column), nulls, nullCount, textBytes: column.values.length };
  if (nullCount === rows) return { sequence: zeros(format.kind === 'doubles', rows), nulls, nullCount };
  if (nullCount > 0) fillGaps(column.values, format.bytes, nulls);
  return { sequence: numbersOf(column, rows, areCodes), nulls, nullCount };
}

export const zeros = (areDoubles: boolean, rows: number): Sequence =>
  (areDoubles ? doublesOf : integersOf)(new Float64Array(rows));

function countOnes(flags: Uint8Array): number {
  let count = 0;
  for (let row = 0; row < flags.length; row++) count += flags[row];
  return count;
}

/** A NULL repeats the value before it, which keeps runs whole and deltas small. */
function fillGaps(values: Uint8Array, bytes: number, nulls: Uint8Array): void {
  for (let row = 0, source = nulls.indexOf(0); row < nulls.length; row++) {
    if (nulls[row] === 0) source = row;
    else for (let at = 0; at < bytes; at++) values[row * bytes + at] = values[source * bytes + at];
  }
}

export function textsOf({ values, ends }: TransientColumn): Texts {
  const count = expected(ends, 'ends of texts').length;
  const bounds = new Uint32Array(count + 1);
  bounds.set(ends ?? [], 1);
  return { kind: 'texts', count, bytes: values, bounds };
}

function numbersOf({ format, values }: TransientColumn, rows: number, areCodes: boolean): Sequence {
  if (format.kind === 'offsets') return offsetSequence(values, format.bytes, format.base, areCodes);
  const { buffer, byteOffset } = values;
  if (format.kind === 'doubles') return doublesOf(new Float64Array(buffer, byteOffset, rows));
  const numbers = scratch().subarray(0, rows);
  const limbs = limbsIn(values, format.bytes);
  const areSafe = readSafeIntegers(limbs, numbers);
  return areSafe ? integersOf(numbers) : wideIntegersOf(limbs);
}

/** A run of NULLs joins its neighbour, and so do equal runs that met when slices were joined. */
function runValues({ values, ends = new Uint32Array() }: TransientColumn, base: number, rows: number): ColumnValues {
  const offsets = new Uint32Array(values.buffer, values.byteOffset, ends.length);
  const nulls = offsets.includes(NULL_RUN) ? new Uint8Array(rows) : NO_NULLS;
  const [numbers, lastRows] = [new Float64Array(ends.length), new Int32Array(ends.length)];
  let runs = 0;
  for (let run = 0; run < ends.length; run++) {
    if (offsets[run] === NULL_RUN) nulls.fill(1, run > 0 ? ends[run - 1] : 0, ends[run]);
    else if (runs === 0 || numbers[runs - 1] !== offsets[run] + base) numbers[runs++] = offsets[run] + base;
    if (runs > 0) lastRows[runs - 1] = ends[run] - 1;
  }
  if (runs === 0) return { sequence: zeros(false, rows), nulls, nullCount: rows };
  const sequence = fromRuns({ lastRows: lastRows.subarray(0, runs), values: integersOf(numbers.subarray(0, runs)) });
  return { sequence, nulls, nullCount: countOnes(nulls) };
}
