import { readNumeral, scaleNumeral, truncateNumeral } from '../../types/forms/exact.ts';

// Rounds doubles by the decimal digits that they print as.

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * Keeps at most 15 significant digits. Scaling them to a whole number errs by 1/16 at most, so the digits are written
 * out only if that leaves them close to a half.
 */
export function toDigits(value: number, digits: number): number {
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

export const roundToPlaces = toPlaces(0.5, scaleNumeral);
export const truncateToPlaces = toPlaces(0, truncateNumeral);
export const ontoHalf = ontoBorder(0.5);
export const ontoWhole = ontoBorder(0);

/** A bound on the error of some hundred steps of arithmetic, as a share of the magnitude of their terms. */
const MAX_ERROR = 1e-13;

/**
 * Gives a double that rounds to `places` as the fraction does for which `value` stands, or NaN if there is no telling.
 * A value that is further from a border than its error is on the right side. A fraction that is not on a border is at
 * least 1 / (2 * denominator) of the last place away, so if the error is well below that, it is on the border.
 */
const settle = (slack: number) => (value: number, places: number, magnitude: number, denominator: number) => {
  const unit = POWERS_OF_TEN[Math.abs(places)] ?? 10 ** Math.abs(places);
  const scale = places < 0 ? 1 / unit : unit;
  const scaled = Math.abs(value) * scale;
  const border = Math.round(scaled + slack) - slack;
  const error = magnitude * scale * MAX_ERROR;
  if (Math.abs(scaled - border) > error) return value;
  if (places < 0) return 8 * error * denominator * unit < 1 ? Math.sign(value) * border * unit + 0 : Number.NaN;
  return 8 * error * denominator < 1 ? (Math.sign(value) * border) / unit + 0 : Number.NaN;
};

export const settleHalf = settle(0.5);
export const settleWhole = settle(0);
