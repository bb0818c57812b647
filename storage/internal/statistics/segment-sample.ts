import type { Datum, Scalar } from '../../../ir/scalar.ts';
import { mix } from '../../hash.ts';
import { entriesOf } from '../encodings/dictionary-entries.ts';
import type { Sequence } from '../encodings/sequence.ts';
import { knownCoding } from '../encodings/sequences/find-coding.ts';
import { gather } from '../encodings/sequences/gather.ts';
import type { ColumnValues } from '../segments/column-builder.ts';

/** A segment is cut into this many slices, and keeps the value of one row in each. */
export const SLICES = 16;

/** A smaller segment is quick to read, and likely to be merged soon. */
export const MIN_SAMPLED_ROWS = 8192;

/** Longer text would swell the catalog. */
const MAX_TEXT_LENGTH = 200;

/**
 * The sampled row of a slice. It is the same in all segments of one length, so that the samples of a table's columns
 * make whole rows. Each slice has another remainder, so that a short period in the data cannot mislead the sample.
 * Stored samples rest on this formula.
 */
export function sampledRow(rows: number, slice: number): number {
  const blocks = Math.floor(rows / SLICES / SLICES);
  return SLICES * (slice * blocks + ((mix(slice, SLICES) >>> 0) % blocks)) + ((7 * slice) % SLICES);
}

/** The values in the sampled rows, which let the optimiser try out a filter without reading the table. */
export function sampleOfColumn({ sequence, nulls }: ColumnValues): Scalar[] | undefined {
  if (sequence.count < MIN_SAMPLED_ROWS) return undefined;
  const rows = Int32Array.from({ length: SLICES }, (_, slice) => sampledRow(sequence.count, slice));
  const values = valuesAt(sequence, rows);
  if (!values || values.some((value) => typeof value === 'string' && value.length > MAX_TEXT_LENGTH)) return undefined;
  return values.map((value, slice) => (nulls[rows[slice]] ? null : value));
}

function valuesAt(sequence: Sequence, rows: Int32Array): Datum[] | undefined {
  const picked = (from: Sequence, at: Int32Array) => Array.from<Datum>(entriesOf(gather(from, at)));
  const coding = knownCoding(sequence);
  const values = coding?.entries ?? sequence;
  if (values.kind === 'texts' && values.symbols) return undefined;
  return picked(values, coding ? Int32Array.from(picked(coding.codes, rows), Number) : rows);
}
