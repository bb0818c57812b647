import { MAX_PARSED_LENGTH } from './long-text.ts';
import { invalidText } from './types/invalid.ts';
import { descriptionOf, type SqlType } from './types.ts';

/**
 * One value inside the engine. Its type alone decides the form: a string for text, a bigint for a
 * {@link isWide wide} type, else a number.
 */
export type Scalar = Datum | null;

/** A scalar that is not NULL. */
export type Datum = number | bigint | string;

/** Whether scalars of this type are bigints. */
export const isWide = (type: SqlType): boolean => descriptionOf(type).physical.isWide;

/** The scalar for an integer of an exact type. */
export function exactScalar(type: SqlType, value: number | bigint): number | bigint {
  return isWide(type) ? BigInt(value) : Number(value);
}

/** A value as a cast to text writes it. */
export const formatScalar = (type: SqlType, value: Datum): string => descriptionOf(type).text.format(value);

/** The value that a text spells. Throws INVALID_VALUE or OUT_OF_RANGE. */
export function parseScalar(type: SqlType, text: string): Datum {
  const { physical, text: form } = descriptionOf(type);
  if (text.length > MAX_PARSED_LENGTH && physical.family !== 'text' && text.trim().length > MAX_PARSED_LENGTH)
    throw invalidText(type, text);
  return form.parse(text);
}

/** What stands for a value when it is compared. */
export const comparableDatum = (type: SqlType, value: Datum): Datum =>
  descriptionOf(type).comparisonKey?.of(value) ?? value;

/** Orders two values of one family: NaN equals itself and exceeds every number; -0 equals 0. */
export function compareData(a: Datum, b: Datum): number {
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Orders strings by their UTF-8 bytes, which UTF-16 order matches except that surrogates must come last. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return unitRank(x) - unitRank(y);
  }
  return a.length - b.length;
}

const unitRank = (unit: number): number => ((unit & 0xf800) === 0xd800 ? unit + 0x10000 : unit);

/** The first index in sorted data whose value is not below `value`. */
export function lowerBound(sorted: ArrayLike<Datum>, value: Datum, from = 0, to = sorted.length): number {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareData(sorted[middle], value) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of `value` in sorted data, or -1. */
export function indexInSorted(sorted: ArrayLike<Datum>, value: Datum): number {
  const index = lowerBound(sorted, value);
  return index < sorted.length && compareData(sorted[index], value) === 0 ? index : -1;
}

/** {@link indexInSorted} for each of some ascending values. Each search gallops on from the one before. */
export function indexesInSorted(sorted: ArrayLike<Datum>, values: readonly Datum[]): number[] {
  let next = 0;
  return values.map((value) => {
    if (sorted[next + 1] === value) return ++next;
    let step = 1;
    for (; next + step <= sorted.length && compareData(sorted[next + step - 1], value) < 0; step *= 2) next += step;
    next = lowerBound(sorted, value, next, Math.min(next + step - 1, sorted.length));
    return next < sorted.length && compareData(sorted[next], value) === 0 ? next : -1;
  });
}
