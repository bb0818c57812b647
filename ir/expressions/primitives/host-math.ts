import { readNumeral, scaleNumeral, truncateNumeral } from '../../functions/forms/exact.ts';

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

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * Keeps at most 15 significant digits. Scaling them to a whole number errs by 1/16 at most, so the digits are written
 * out only if that leaves them close to a half.
 */
function toDigits(value: number, digits: number): number {
  const magnitude = Math.abs(value);
  const scale = POWERS_OF_TEN[digits - 1 - Math.floor(Math.log10(magnitude))] ?? Number.NaN;
  const scaled = magnitude * scale;
  const near = Math.round(scaled);
  const isSure =
    scaled >= POWERS_OF_TEN[digits - 1] && scaled < POWERS_OF_TEN[digits] && Math.abs(scaled - near) < 0.43;
  return isSure ? (Math.sign(value) * near) / scale : Number(value.toPrecision(digits));
}

/**
 * Drops the digits past `places` of the decimal that a double prints as. The result goes up from one multiple to the
 * next at a border that lies `slack` below that next one. A border of few digits prints as itself, so comparing with
 * its double is exact. Only for a longer one are the value's digits written out.
 */
const toPlaces = (slack: number, cut: typeof scaleNumeral) => (value: number, places: number) => {
  const scale = POWERS_OF_TEN[places] ?? Number.NaN;
  const magnitude = Math.abs(value);
  const near = Math.round(magnitude * scale + slack);
  if (near < 2 ** 40 && value !== 0) {
    return (Math.sign(value) * (near - Number(magnitude < (near - slack) / scale))) / scale + 0;
  }
  const numeral = readNumeral(String(value));
  return numeral && numeral.scale > places ? Number(`${cut(numeral, places)}e${-places}`) : value;
};

/** What a few steps of arithmetic get wrong. The absolute part is for a difference, as in `(new / old - 1) * 100`. */
const noiseIn = (magnitude: number): number => Math.max(1e-13, 3 * Number.EPSILON * magnitude);

/** Noise of more than this share of the last place could as well be digits. */
const MAX_NOISE = 1e-6;

/** Moves a value onto the nearest border of {@link toPlaces}, if only noise parts the two. */
const ontoBorder = (slack: number) => (value: number, places: number) => {
  const scale = POWERS_OF_TEN[places] ?? 10 ** places;
  const magnitude = Math.abs(value);
  const border = (Math.round(magnitude * scale + slack) - slack) / scale;
  const noise = noiseIn(magnitude);
  return border > 0 && Math.abs(magnitude - border) <= noise && noise * scale < MAX_NOISE
    ? Math.sign(value) * border
    : value;
};

/**
 * Functions of doubles that depend on nothing but their operands. Every thread has its own, and generated code
 * imports them as they are: V8 then calls those of `Math` without entering JavaScript.
 */
export const HOST_MATH = {
  ...(OF_MATH as Record<(typeof APPROXIMATED)[number], OfDoubles>),
  clz32: Math.clz32,
  power,
  remainder: (dividend: number, divisor: number) => dividend % divisor,
  toDigits,
  cot: (angle: number) => 1 / Math.tan(angle),
  degrees: (angle: number) => angle / (Math.PI / 180),
  radians: (angle: number) => angle * (Math.PI / 180),
  sign: (value: number) => Math.sign(value) || 0,
  round: toPlaces(0.5, scaleNumeral),
  trunc: toPlaces(0, truncateNumeral),
  ontoHalf: ontoBorder(0.5),
  ontoWhole: ontoBorder(0),
} satisfies Record<string, OfDoubles>;

export type HostMathName = keyof typeof HOST_MATH;
