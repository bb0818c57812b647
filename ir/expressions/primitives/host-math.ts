import {
  ontoHalf,
  ontoWhole,
  roundToPlaces,
  settleHalf,
  settleWhole,
  toDigits,
  truncateToPlaces,
} from './decimal-places.ts';

/** JavaScript leaves the last digit of these to its host, so only the host's own give the same results. */
export const APPROXIMATED = [
  ...['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'],
  ...['exp', 'expm1', 'log', 'log2', 'log10', 'log1p', 'cbrt', 'hypot', 'pow'],
] as const;

type OfDoubles = (...operands: number[]) => number;

const OF_MATH = Object.fromEntries(APPROXIMATED.map((name) => [name, Math[name]]));

/** SQL's power, which is NaN where it is not defined. */
function power(base: number, exponent: number): number {
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  // V8's `**` misses some powers of ten by one bit.
  if (base === 10 && Number.isInteger(exponent) && Math.abs(exponent) < 400) return Number(`1e${exponent}`);
  return base === 0 && exponent < 0 ? Number.NaN : base ** exponent;
}

/** Exact for a whole power of the base. */
function logarithmTo(base: number, value: number): number {
  if (base === 0 || base === 1 || value === 0) return Number.NaN;
  const estimate = Math.log(value) / Math.log(base);
  return base ** Math.round(estimate) === value ? Math.round(estimate) : estimate;
}

/**
 * Functions of doubles that depend on nothing but their operands. Every thread has its own, and generated code
 * imports them as they are: V8 then calls those of `Math` without entering JavaScript.
 */
export const HOST_MATH = {
  ...(OF_MATH as Record<(typeof APPROXIMATED)[number], OfDoubles>),
  clz32: Math.clz32,
  power,
  logarithmTo,
  remainder: (dividend: number, divisor: number) => dividend % divisor,
  toDigits,
  cot: (angle: number) => 1 / Math.tan(angle),
  degrees: (angle: number) => angle / (Math.PI / 180),
  radians: (angle: number) => angle * (Math.PI / 180),
  sign: (value: number) => Math.sign(value) || 0,
  round: roundToPlaces,
  trunc: truncateToPlaces,
  ontoHalf,
  ontoWhole,
  settleHalf,
  settleWhole,
  product: (a: number, b: number) => a * b,
} satisfies Record<string, OfDoubles>;

export type HostMathName = keyof typeof HOST_MATH;
