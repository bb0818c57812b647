import type { Range } from '../../../ir/range.ts';
import type { Datum } from '../../../ir/scalar.ts';
import { entriesOf } from '../encodings/dictionary-entries.ts';
import { type Doubles, type Texts, type Utf8, windowsOf } from '../encodings/sequence.ts';
import { knownCoding } from '../encodings/sequences/find-coding.ts';
import { gather } from '../encodings/sequences/gather.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import { hasEmptyText } from './column-sketch.ts';

/** Longer text would swell the catalog. */
const MAX_TEXT_BYTES = 256;

/** The least and the greatest value of some doubles or texts. One that is absent is not known. */
export interface Extremes {
  readonly min?: Datum;
  readonly max?: Datum;
}

/** Exact columns have a range instead. A number that fills a NULL repeats a true one, so it does no harm. */
export function extremesOf(values: ColumnValues): Extremes | undefined {
  const { sequence, nullCount } = values;
  if (nullCount === sequence.count) return undefined;
  if (sequence.kind === 'doubles') return ofDoubles(sequence);
  return sequence.kind === 'texts' ? ofTexts(sequence, values) : undefined;
}

/** NaN exceeds every number. */
function ofDoubles(sequence: Doubles): Extremes {
  const bounds = Float64Array.of(NaN, -Infinity, 0);
  for (const window of windowsOf(sequence)) widen(bounds, window);
  const [min, max, nans] = bounds;
  return { min, max: nans > 0 ? NaN : max };
}

function widen(bounds: Float64Array, values: Float64Array): void {
  let [min, max] = bounds;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value >= min && value <= max) continue;
    if (Number.isNaN(value)) bounds[2] = 1;
    else if (!(value >= min)) min = value;
    if (value > max) max = value;
  }
  [bounds[0], bounds[1]] = [min, max];
}

function ofTexts(sequence: Texts, { nulls, nullCount }: ColumnValues): Extremes | undefined {
  const coding = knownCoding(sequence);
  const texts = coding?.entries ?? sequence;
  if (texts.kind !== 'texts' || texts.symbols) return undefined;
  const lengthOf = (at: number) => texts.bounds[at + 1] - texts.bounds[at];
  const startsWithFiller = coding && nullCount > 0 && lengthOf(0) === 0 && !hasEmptyText(sequence, coding, nulls);
  const places = coding ? [startsWithFiller ? 1 : 0, texts.count - 1] : extremeRows(texts, nulls);
  const [min, max] = places.map((at) =>
    lengthOf(at) <= MAX_TEXT_BYTES ? entriesOf(gather(texts, Int32Array.of(at)))[0] : undefined,
  );
  return { min, max };
}

function extremeRows({ bytes, bounds }: Utf8, nulls: Uint8Array): [least: number, greatest: number] {
  const hasNulls = nulls.length > 0;
  let least = hasNulls ? nulls.indexOf(0) : 0;
  let greatest = least;
  for (let row = least + 1; row < bounds.length - 1; row++) {
    if (hasNulls && nulls[row]) continue;
    if (precedes(bytes, bounds, row, least)) least = row;
    else if (precedes(bytes, bounds, greatest, row)) greatest = row;
  }
  return [least, greatest];
}

function precedes(bytes: Uint8Array, bounds: Uint32Array, a: number, b: number): boolean {
  let i = bounds[a];
  let j = bounds[b];
  const endOfA = bounds[a + 1];
  const endOfB = bounds[b + 1];
  for (; i < endOfA && j < endOfB; i++, j++) if (bytes[i] !== bytes[j]) return bytes[i] < bytes[j];
  return j < endOfB;
}

/** The least and the greatest value of an exact column, if it has any. */
export function rangeOf({ sequence, nullCount }: ColumnValues): Range | undefined {
  const exact = sequence.kind === 'integers' || sequence.kind === 'wide';
  return exact && nullCount < sequence.count ? { min: BigInt(sequence.min), max: BigInt(sequence.max) } : undefined;
}
