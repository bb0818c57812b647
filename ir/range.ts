/** The integers from `min` to `max`, both included. Empty when `min > max`. */
export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

/** What a two's complement integer of this many bits can hold. */
export function signedRange(bits: number): Range {
  const half = 1n << BigInt(bits - 1);
  return { min: -half, max: half - 1n };
}

export const INT16 = signedRange(16);
export const INT32 = signedRange(32);
export const INT64 = signedRange(64);
export const INT128 = signedRange(128);
/** The integers that a JavaScript number holds exactly. */
export const SAFE_INTEGERS: Range = { min: -(2n ** 53n - 1n), max: 2n ** 53n - 1n };

export const isEmpty = (range: Range): boolean => range.min > range.max;

export const sizeOf = (range: Range): bigint => (isEmpty(range) ? 0n : range.max - range.min + 1n);

export const contains = (outer: Range, inner: Range): boolean => outer.min <= inner.min && inner.max <= outer.max;

/** The largest absolute value in the range. */
export const magnitudeOf = (range: Range): bigint => (-range.min > range.max ? -range.min : range.max);

export function intersect(a: Range, b: Range): Range {
  return { min: a.min > b.min ? a.min : b.min, max: a.max < b.max ? a.max : b.max };
}

/** The smallest range that holds both. */
export function hull(a: Range, b: Range): Range {
  return { min: a.min < b.min ? a.min : b.min, max: a.max > b.max ? a.max : b.max };
}

/** The smallest range that holds all the values. */
export function spanning(first: bigint, ...rest: bigint[]): Range {
  return rest.reduce((range, value) => hull(range, { min: value, max: value }), { min: first, max: first });
}

export const shift = (range: Range, by: bigint): Range => ({ min: range.min + by, max: range.max + by });
