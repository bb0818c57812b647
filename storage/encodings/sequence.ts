import { copyBytes } from '../utf8.ts';

/**
 * Values on their way into an encoding. There is at least one, and none is NULL. Most encodings can tell their size
 * from the bounds alone, so numbers are worked out only when they are first asked for.
 */
export type Sequence = Integers | WideIntegers | Doubles | Texts;

/** Safe integers. */
export interface Integers {
  readonly kind: 'integers';
  readonly count: number;
  readonly min: number;
  readonly max: number;
  values(): Float64Array;
}

/** Integers of up to 128 bits, not all of them safe. */
export interface WideIntegers {
  readonly kind: 'wide';
  readonly count: number;
  readonly min: bigint;
  readonly max: bigint;
  values(): bigint[];
}

export interface Doubles {
  readonly kind: 'doubles';
  readonly count: number;
  /** Some NaN has other bits than JavaScript's own, and may lose them if it is ever taken out of its array. */
  readonly fragile: boolean;
  values(): Float64Array;
}

/** UTF-8: value `i` lies between `bounds[i]` and `bounds[i + 1]`, starting at 0. */
export interface Texts {
  readonly kind: 'texts';
  readonly count: number;
  readonly bytes: Uint8Array;
  readonly bounds: Uint32Array;
}

/** A function that computes its result at the first call. */
export function once<T extends object>(compute: () => T): () => T {
  let result: T | undefined;
  return () => (result ??= compute());
}

/** Integers whose bounds are known before their values. */
export function derivedIntegers(count: number, min: number, max: number, compute: () => Float64Array): Integers {
  return { kind: 'integers', count, min, max, values: once(compute) };
}

/** The sequence of safe integers, none of which may be -0. */
export function integersOf(values: Float64Array): Integers {
  let min = values[0];
  let max = min;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return derivedIntegers(values.length, min, max, () => values);
}

/** The sequence of integers, some of which are not safe. */
export function wideIntegersOf(values: bigint[]): WideIntegers {
  const min = values.reduce((least, value) => (value < least ? value : least));
  const max = values.reduce((greatest, value) => (value > greatest ? value : greatest));
  return { kind: 'wide', count: values.length, min, max, values: () => values };
}

const USUAL_NAN = 0x7ff8_0000_0000_0000n;

/** The sequence of doubles. */
export function doublesOf(values: Float64Array): Doubles {
  const bits = new BigUint64Array(values.buffer, values.byteOffset, values.length);
  const fragile = values.includes(NaN) && values.some((value, i) => Number.isNaN(value) && bits[i] !== USUAL_NAN);
  return { kind: 'doubles', count: values.length, fragile, values: () => values };
}

/** The values in the given rows, which must include each distinct value, so that the bounds stay the same. */
export function representatives(sequence: Sequence, rows: Int32Array): Sequence {
  const count = rows.length;
  switch (sequence.kind) {
    case 'integers':
    case 'doubles':
      return { ...sequence, count, values: once(() => gatherNumbers(sequence.values(), rows)) };
    case 'wide':
      return { ...sequence, count, values: once(() => Array.from(rows, (row) => sequence.values()[row])) };
    case 'texts':
      return gatherTexts(sequence, rows);
  }
}

function gatherNumbers(values: Float64Array, rows: Int32Array): Float64Array {
  const gathered = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) gathered[i] = values[rows[i]];
  return gathered;
}

/** The texts in the given rows, copied end to end. */
export function gatherTexts(source: Pick<Texts, 'bytes' | 'bounds'>, rows: Int32Array): Texts {
  const count = rows.length;
  const bounds = new Uint32Array(count + 1);
  for (let i = 0; i < count; i++) bounds[i + 1] = bounds[i] + source.bounds[rows[i] + 1] - source.bounds[rows[i]];
  const bytes = new Uint8Array(bounds[count]);
  for (let i = 0; i < count; i++) {
    copyBytes(source.bytes, source.bounds[rows[i]], source.bounds[rows[i] + 1], bytes, bounds[i]);
  }
  return { kind: 'texts', count, bytes, bounds };
}
