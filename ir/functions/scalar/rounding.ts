import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { checkedExact, DIVIDE, DIVIDE_FLOOR, DIVIDE_ROUND, MULTIPLY } from '../../expressions/primitives/exact.ts';
import { FLOAT_CEIL, FLOAT_FLOOR, FLOAT_ROUND, FLOAT_TRUNC } from '../../expressions/primitives/float.ts';
import { DOUBLE, INTEGER, MAX_DECIMAL_DIGITS } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { type Numeral, readNumeral, scaleNumeral } from '../forms/exact.ts';
import { operation, TOTAL } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral, powerOfTen } from '../typing/constants.ts';
import { byPowerOfTen } from '../typing/number-casts.ts';
import { decimalWith, QUOTIENT, scaleOf, wholeDigitsOf } from '../typing/type-classes.ts';
import { negated } from './number-arithmetic.ts';

/** Drops an exact number's digits past `places` with one of the division primitives. */
function toPlaces(divide: Operation, value: Expr, places: number): Expr {
  const type = decimalWith(wholeDigitsOf(value.type) + 1, Math.max(places, 0));
  const dropped = scaleOf(value.type) - places;
  if (dropped <= 0) return convert(value, type);
  const kept = byPowerOfTen(divide, type, value, dropped);
  return places >= 0 ? kept : byPowerOfTen(MULTIPLY, type, kept, -places);
}

/** The overloads of `round` or `trunc`, which differ in what `cut` does with the digits that it drops. */
function withPlaces(
  name: string,
  divide: Operation,
  whole: Operation,
  cut: (numeral: Numeral, places: number) => bigint,
) {
  const ofDouble = operation(
    name,
    (value: number, places: number) => {
      // Only near a border between two outcomes do the value's decimal digits have to be looked at.
      const scaled = places >= 0 && places <= 15 ? Math.abs(value) * 10 ** places : Infinity;
      const shifted = divide === DIVIDE_ROUND ? scaled + 0.5 : scaled;
      if (shifted < 2 ** 40 && value !== 0 && Math.abs(shifted - Math.round(shifted)) > 0.001) {
        return (Math.sign(value) * Math.floor(shifted)) / 10 ** places + 0;
      }
      const numeral = readNumeral(String(value));
      return numeral && numeral.scale > places ? Number(`${cut(numeral, places)}e${-places}`) : value;
    },
    TOTAL,
  );
  const ofExact: Operation = {
    name,
    evaluate([value, places], { type }) {
      const dropped = Math.min(Math.max(scaleOf(type) - Number(places), 0), MAX_DECIMAL_DIGITS + 1);
      const numeral = readNumeral(String(value));
      return numeral ? checkedExact(type, cut(numeral, -dropped) * powerOfTen(dropped)) : null;
    },
  };
  const exact: Overload<unknown> = {
    params: ['exact', INTEGER],
    required: 1,
    build([value, places = integerLiteral(0)]) {
      const count = constantOf(places)?.value;
      const fits = typeof count === 'number' && Math.abs(count) + scaleOf(value.type) < MAX_DECIMAL_DIGITS;
      if (fits) return toPlaces(divide, value, count);
      return call(ofExact, decimalWith(wholeDigitsOf(value.type) + 1, scaleOf(value.type)), value, places);
    },
  };
  const double: Overload<unknown> = {
    params: [DOUBLE, INTEGER],
    required: 1,
    build([value, places]) {
      if (!places && value.type !== QUOTIENT) return call(whole, value.type, value);
      return call(ofDouble, value.type, value, places ?? integerLiteral(0));
    },
  };
  return [exact, double];
}

function truncateNumeral(numeral: Numeral, places: number): bigint {
  const kept = Math.max(0, numeral.digits.length + places - numeral.scale);
  return scaleNumeral({ ...numeral, digits: numeral.digits.slice(0, kept), scale: places }, places);
}

const toWhole = (ofExact: (value: Expr) => Expr, ofDouble: Operation): Overload<unknown>[] => [
  { params: ['exact'], build: ([value]) => ofExact(value) },
  { params: [DOUBLE], build: ([value]) => call(ofDouble, value.type, value) },
];

const floorOf = (value: Expr): Expr => toPlaces(DIVIDE_FLOOR, value, 0);

export const ROUNDING: readonly ScalarEntry[] = [
  {
    names: ['round'],
    description: 'Rounds to a number of decimals, halves away from zero. A DOUBLE alone rounds its halves to even.',
    example: ['round(2.345, 2)', '2.35'],
    overloads: withPlaces('round', DIVIDE_ROUND, FLOAT_ROUND, scaleNumeral),
  },
  {
    names: ['trunc'],
    description: 'Drops the digits past a number of decimals.',
    example: ['trunc(-2.789, 1)', '-2.7'],
    overloads: withPlaces('trunc', DIVIDE, FLOAT_TRUNC, truncateNumeral),
  },
  {
    names: ['floor'],
    description: 'The largest whole number that is not greater.',
    example: ['floor(-2.5)', '-3'],
    overloads: toWhole(floorOf, FLOAT_FLOOR),
  },
  {
    names: ['ceil', 'ceiling'],
    description: 'The smallest whole number that is not less.',
    example: ['ceil(2.1)', '3'],
    overloads: toWhole(
      (value) => negated(floorOf(negated(value, decimalWith(wholeDigitsOf(value.type), scaleOf(value.type))))),
      FLOAT_CEIL,
    ),
  },
];
