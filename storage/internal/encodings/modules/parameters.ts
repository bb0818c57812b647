import type { MappedScheme } from '../../../../ir/formats/modules.ts';
import type { Sequence, Texts } from '../sequence.ts';
import { sampleOf } from '../sequences/gather.ts';
import { bigintsOf, gatherLimbs } from '../sequences/limbs.ts';
import { widthOf } from './bit-fields.ts';
import { ENCODERS } from './encoders.ts';
import { PENALTY_BITS_PER_ENTRY } from './row-list.ts';

export type NumberSequence = Exclude<Sequence, Texts>;

/** The parameter of an encoder. */
export interface EncoderParameter {
  readonly value: number | bigint;
  /** Only codes from 0 up to this count. Absent if any does. */
  readonly maxCode?: number;
  /** It is the least value, and every value's code is its distance from it. */
  readonly isLeast?: boolean;
}

/** About what an exception costs, beside its value. */
export const EXCEPTION_BITS = 16 + PENALTY_BITS_PER_ENTRY;

/** The powers of ten that a double holds exactly. */
const FACTORS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Each candidate for a parameter is tried on all of these values, so they are few. */
const PROBES = 64;

/** A few values from all over the sequence. */
function probesOf(sequence: NumberSequence): (number | bigint)[] {
  const sample = sampleOf(sequence);
  const count = Math.min(sample.count, PROBES);
  const rows = new Int32Array(count).map((_, i) => Math.floor((i * sample.count) / count));
  if (sample.kind === 'wide') return bigintsOf(gatherLimbs(sample.limbs(), rows));
  const values = sample.kind === 'texts' ? [] : sample.values();
  return Array.from(rows, (row) => values[row]);
}

function cheapest<T extends { readonly bits: number }>(options: readonly T[]): T {
  return options.reduce((best, option) => (option.bits < best.bits ? option : best));
}

function minimum(sequence: NumberSequence): EncoderParameter | undefined {
  if (sequence.kind === 'doubles') return undefined;
  const span = Number(BigInt(sequence.max) - BigInt(sequence.min));
  const isSafe = Number.isSafeInteger(span);
  return { value: sequence.min, maxCode: isSafe ? span : Number.MAX_SAFE_INTEGER, isLeast: isSafe };
}

/** Tries the narrowest window over ascending values that leaves out none, one, and so on, while that may still pay. */
function cheapestWindow(values: Float64Array, bitsIfMissing: number) {
  let best = { low: 0, span: Infinity, width: Infinity, bits: Infinity };
  for (let missing = 0; missing < values.length && missing * bitsIfMissing < best.bits; missing++) {
    const reach = values.length - missing - 1;
    let low = 0;
    for (let other = 1; other <= missing; other++) {
      if (values[other + reach] - values[other] < values[low + reach] - values[low]) low = other;
    }
    const span = values[low + reach] - values[low];
    const width = Number.isSafeInteger(span) ? widthOf(span) : Infinity;
    const bits = width + missing * bitsIfMissing;
    if (bits < best.bits) best = { low, span, width, bits };
  }
  return best;
}

/** The range of a power of two that is worth the values that it leaves out. */
function window(sequence: NumberSequence): EncoderParameter | undefined {
  if (sequence.kind === 'doubles') return undefined;
  const probes = probesOf(sequence).sort((a, b) => (a < b ? -1 : Number(a > b)));
  const middle = probes[probes.length >> 1];
  const distances = Float64Array.from(probes, (probe) =>
    typeof probe === 'number' ? probe - Number(middle) : Number(probe - BigInt(middle)),
  );
  const fullWidth = Math.log2(Number(sequence.max) - Number(sequence.min) + 2);
  const { low, span, width } = cheapestWindow(distances, (fullWidth + EXCEPTION_BITS) / probes.length);
  const centred = BigInt(probes[low]) - BigInt(Math.floor((2 ** width - 1 - span) / 2));
  const base = centred < sequence.min ? sequence.min : centred;
  return { value: sequence.kind === 'wide' ? base : Number(base), maxCode: 2 ** width - 1 };
}

/** The power of ten that makes the shortest integers of the most values. */
function exponent(sequence: NumberSequence): EncoderParameter {
  const probes = Float64Array.from(probesOf(sequence), Number);
  const codes = new Float64Array(probes.length);
  const options = FACTORS.map((value) => {
    ENCODERS.scale.encode(probes, value, codes);
    const found = codes.filter((code) => !Number.isNaN(code));
    const width = found.length > 0 ? widthOf(Math.max(...found) - Math.min(...found)) : 0;
    return { value, bits: width + (1 - found.length / codes.length) * (64 + EXCEPTION_BITS) };
  });
  return { value: cheapest(options).value };
}

function commonest(sequence: NumberSequence): EncoderParameter {
  const probes = probesOf(sequence);
  const others = new Map<number | bigint, number>();
  for (const probe of probes) others.set(probe, (others.get(probe) ?? probes.length) - 1);
  const options = probes.map((value) => ({ value, bits: others.get(value) ?? 0 }));
  return { value: cheapest(options).value };
}

function first(sequence: NumberSequence): EncoderParameter | undefined {
  if (sequence.kind === 'doubles') return { value: sequence.window(0)[0] };
  return sequence.min === sequence.max ? { value: sequence.min, maxCode: 0, isLeast: true } : undefined;
}

/** The ways to find a parameter, by their names in a description. Each may see at once that there is none. */
export const PARAMETERS: Readonly<
  Record<MappedScheme['parameters'], (sequence: NumberSequence) => EncoderParameter | undefined>
> = {
  first,
  commonest,
  minimum,
  window,
  exponent,
  none: () => ({ value: 0 }),
};
