import type { DictionaryCoded, SymbolCoded } from '../../../ir/formats/encoded.ts';
import type { SuppressedScheme } from '../../../ir/formats/modules.ts';
import { findBounds } from '../../kernels/summaries.ts';
import { once } from '../../once.ts';
import { bigintsOf, boundsOf, type Limbs, limbsOfBigints, readSafeIntegers } from './sequences/limbs.ts';

/**
 * Values on their way into a format. There is at least one, and none is NULL. A sequence is lazy: most formats can
 * tell their size from its bounds, encoders read it a window at a time, and one that needs its runs or its distinct
 * values finds them ready if it comes from a format that has them. Packed integers stay packed until a kernel takes
 * them. So any format can be made directly from any other.
 */
export type Sequence = Integers | WideIntegers | Doubles | Texts;

/** Runs of equal values: the last row of each, and its value. */
export interface Runs {
  readonly lastRows: Int32Array;
  readonly values: Sequence;
}

/** The distinct values in ascending order, and each row's position among them. */
export interface Coding {
  readonly entries: Sequence;
  readonly codes: Integers;
  /** The same rows as positions in a dictionary that is stored already, and may have more entries. */
  readonly shared?: Pick<DictionaryCoded, 'dictionary' | 'element'> & { readonly codes: Integers };
}

/** Integers that lie packed. Each is its code plus `offset`, or else the entry of `table` in that place. */
export interface Packing {
  /** The width of all the codes, or the kind of null suppression that they are in. */
  readonly layout: number | SuppressedScheme;
  readonly offset: number;
  readonly table?: LookupTable;
  /** Copies the packed codes to the start of an array. */
  copyTo(out: Uint8Array): void;
}

/** Integers to look up. Places that no row uses may hold anything. */
export type LookupTable = Float64Array | Int32Array | Uint16Array;

/** What is known of a sequence without looking at its rows. */
export interface Structure {
  readonly runs?: Runs;
  readonly coding?: Coding;
  readonly packing?: Packing;
}

/** The rows that an encoder takes at a time. */
export const WINDOW_ROWS = 1024;

export interface NumberStream {
  /** The values from a multiple of {@link WINDOW_ROWS} on, up to the next. They hold until the next call. */
  window(first: number): Float64Array;
  values(): Float64Array;
}

/** Safe integers. */
export interface Integers extends NumberStream, Structure {
  readonly kind: 'integers';
  readonly count: number;
  readonly min: number;
  readonly max: number;
}

/** Integers of up to 128 bits, not all of them safe. */
export interface WideIntegers extends Structure {
  readonly kind: 'wide';
  readonly count: number;
  readonly min: bigint;
  readonly max: bigint;
  limbs(): Limbs;
  /** Slow, and so only for a few. */
  values(): bigint[];
}

/** Doubles. Two are equal only if their bits are. */
export interface Doubles extends NumberStream, Structure {
  readonly kind: 'doubles';
  readonly count: number;
  /** Some NaN has other bits than JavaScript's own, and may lose them anywhere but in an array. */
  readonly fragile: boolean;
}

/** UTF-8: value `i` lies between `bounds[i]` and `bounds[i + 1]`, starting at 0. */
export interface Utf8 {
  readonly bytes: Uint8Array;
  readonly bounds: Uint32Array;
}

export interface Texts extends Utf8, Structure {
  readonly kind: 'texts';
  readonly count: number;
  /** The bytes are no UTF-8, but codes for these symbols. Such a sequence can only be held as `fsst`. */
  readonly symbols?: Pick<SymbolCoded, 'dictionary' | 'ratio'>;
}

/** Numbers that are worked out when they are asked for: `fill` writes the window that starts at `first`. */
export function streamed(count: number, fill: (first: number, out: Float64Array) => void): NumberStream {
  const buffer = once(() => new Float64Array(Math.min(count, WINDOW_ROWS)));
  const filled = (first: number, out: Float64Array): Float64Array => {
    fill(first, out);
    return out;
  };
  return {
    window: (first) => filled(first, buffer().subarray(0, count - first)),
    values: once(() => {
      const values = new Float64Array(count);
      for (let first = 0; first < count; first += WINDOW_ROWS) fill(first, values.subarray(first, first + WINDOW_ROWS));
      return values;
    }),
  };
}

/** All the values, a window at a time. */
export function* windowsOf(numbers: Integers | Doubles): Iterable<Float64Array> {
  for (let first = 0; first < numbers.count; first += WINDOW_ROWS) yield numbers.window(first);
}

const held = (values: Float64Array): NumberStream => ({
  window: (first) => values.subarray(first, first + WINDOW_ROWS),
  values: () => values,
});

/** Integers whose bounds are known before their values. */
export function derivedIntegers(
  count: number,
  min: number,
  max: number,
  fill: Parameters<typeof streamed>[1],
): Integers {
  return { kind: 'integers', count, min, max, ...streamed(count, fill) };
}

/** The codes for a dictionary of `entries` values, all of which are used. */
export const codesOf = (codes: Uint16Array, entries: number): Integers => ({
  ...derivedIntegers(codes.length, 0, entries - 1, (first, out) => out.set(codes.subarray(first, first + out.length))),
  packing: { layout: 16, offset: 0, copyTo: (out) => new Uint16Array(out.buffer, out.byteOffset).set(codes) },
});

/** The sequence of safe integers, none of which may be -0. */
export function integersOf(values: Float64Array): Integers {
  const [min, max] = findBounds(values);
  return { kind: 'integers', count: values.length, min, max, ...held(values) };
}

/** Integers of any size, in both the forms that a sequence gives. */
export const inLimbs = (limbs: () => Limbs) => ({ limbs, values: once(() => bigintsOf(limbs())) });

/** The sequence of integers of any size. */
export function wideIntegersOf(values: Limbs | readonly bigint[]): Integers | WideIntegers {
  const limbs = 'words' in values ? values : limbsOfBigints(values);
  const count = limbs.words.length / limbs.width;
  const [min, max] = boundsOf(limbs);
  if (![min, max].every((bound) => Number.isSafeInteger(Number(bound))))
    return { kind: 'wide', count, min, max, ...inLimbs(() => limbs) };
  const numbers = new Float64Array(count);
  readSafeIntegers(limbs, numbers);
  return integersOf(numbers);
}

const USUAL_NAN = 0x7ff8_0000_0000_0000n;

/** The sequence of doubles. */
export function doublesOf(values: Float64Array): Doubles {
  const bits = new BigUint64Array(values.buffer, values.byteOffset, values.length);
  const fragile = values.includes(NaN) && values.some((value, i) => Number.isNaN(value) && bits[i] !== USUAL_NAN);
  return { kind: 'doubles', count: values.length, fragile, ...held(values) };
}

/** Other numbers of the same kind as a sequence's. */
export const numbersLike = ({ kind }: Integers | Doubles, values: Float64Array): Integers | Doubles =>
  kind === 'integers' ? integersOf(values) : doublesOf(values);
