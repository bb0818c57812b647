import { expected } from '../../../ir/errors.ts';
import type { FormatElement } from '../../../ir/format.ts';
import { type Dictionary, ESCAPE } from '../../../ir/formats/encoded.ts';
import { once } from '../../once.ts';
import { elementFor } from '../encodings/arrangements/plain.ts';
import type { Sequence, Texts } from '../encodings/sequence.ts';
import { usedOnly } from '../encodings/sequences/find-coding.ts';
import { gather } from '../encodings/sequences/gather.ts';
import { fromCoding } from '../encodings/sequences/structured.ts';
import { type PortableSequence, sequenceOf } from '../loading/portable-values.ts';
import type { Segment } from '../segment.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import type { LazyGroup } from '../segments/group-builder.ts';
import { transientValues, zeros } from './column-values.ts';
import type { CountedIntegers } from './offsets.ts';
import { spreadingPicks, takeColumn } from './take-rows.ts';
import type { TransientColumn } from './transient-rows.ts';

/** One column of a row group that is about to be encoded. */
export type TransientInput =
  | { readonly kind: 'values'; readonly column: TransientColumn }
  /** Positions among sorted entries. A segment that uses `minUsed` of them shares the dictionary on loan, which has all. */
  | {
      readonly kind: 'codes';
      readonly column: TransientColumn;
      readonly entries: PortableSequence;
      readonly minUsed: number;
    }
  /** Text as codes for the symbols that are on loan, with the length of each symbol. */
  | { readonly kind: 'symbols'; readonly column: TransientColumn; readonly lengths: Uint8Array; readonly ratio: number }
  /** The whole segment is on loan. */
  | { readonly kind: 'untouched' };

/** A row group as plain data, which any thread can encode. */
export interface TransientGroup {
  readonly rows: number;
  readonly full: boolean;
  /** If the inputs hold only some of the rows, their numbers. */
  readonly live?: Uint16Array;
  readonly inputs: readonly TransientInput[];
}

/** What a new group takes over as it is, by column. It lies in the database's memory, and so stays on the main thread. */
export interface Loans {
  dictionary(column: number): Dictionary;
  segment(column: number): Segment;
  /** Present if segments on loan have rows that are not the group's. */
  readonly mask?: LazyGroup['mask'];
}

export const elementOf = (entries: Sequence): FormatElement => expected(elementFor(entries, undefined), 'element');

export function lazyGroupOf({ rows, full, live, inputs }: TransientGroup, loans: Loans): LazyGroup {
  const picks = live && once(() => spreadingPicks(live, rows));
  const columns = inputs.map((input, at) => (): ColumnValues | Segment => {
    if (input.kind === 'untouched') return loans.segment(at);
    const column = picks ? takeColumn(input.column, picks()) : input.column;
    const values = transientValues(column, rows, input.kind === 'codes');
    if (input.kind === 'values') return values;
    if (input.kind === 'codes')
      return entriesAt(values, sequenceOf(input.entries), input.minUsed, () => loans.dictionary(at));
    const sequence = {
      ...(values.sequence as Texts),
      symbols: { dictionary: loans.dictionary(at), ratio: input.ratio },
    };
    return { ...values, sequence, textBytes: decodedBytes(column.values, input.lengths) };
  });
  return { rows, full, columns, mask: loans.mask };
}

/** The values that codes stand for, still as codes: renumbered, or else those of the dictionary on loan. */
function entriesAt(values: ColumnValues, all: Sequence, minUsed: number, loan: () => Dictionary): ColumnValues {
  // A segment of only NULLs has no range, and its readers count on fillers of 0.
  if (values.nullCount === values.sequence.count && all.kind !== 'texts')
    return { ...values, sequence: zeros(all.kind === 'doubles', values.nullCount) };
  const codes = values.sequence as CountedIntegers;
  const subset = usedOnly(codes, (positions) => (positions.length === all.count ? all : gather(all, positions)));
  const { entries } = subset;
  const sequence = fromCoding({
    ...subset,
    shared: entries.count >= minUsed ? { dictionary: loan(), element: elementOf(all), codes } : undefined,
  });
  if (entries.kind !== 'texts') return { ...values, sequence };
  const counts =
    (values.nullCount === 0 && codes.counts) || countsOf(subset.codes.values(), entries.count, values.nulls);
  return { ...values, sequence, textBytes: spelledBytes(counts, entries.bounds) };
}

function countsOf(codes: Float64Array, entries: number, nulls: Uint8Array): Int32Array {
  const counts = new Int32Array(entries);
  for (let row = 0; row < codes.length; row++) counts[codes[row] | 0]++;
  for (let row = 0; row < nulls.length; row++) counts[codes[row] | 0] -= nulls[row];
  return counts;
}

function spelledBytes(counts: Int32Array, bounds: Uint32Array): number {
  let bytes = 0;
  for (let code = 0; code < counts.length; code++) bytes += counts[code] * (bounds[code + 1] - bounds[code]);
  return bytes;
}

/** The byte after an escape stands for itself, whatever symbol it would name. */
function decodedBytes(codes: Uint8Array, lengths: Uint8Array): number {
  let bytes = 0;
  for (let at = 0; at < codes.length; at++) bytes = (bytes + lengths[codes[at]]) | 0;
  for (let at = codes.indexOf(ESCAPE); at >= 0; at = codes.indexOf(ESCAPE, at + 2)) bytes -= lengths[codes[at + 1]];
  return bytes;
}
