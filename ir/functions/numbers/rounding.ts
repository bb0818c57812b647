import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { checkedExact, DIVIDE, DIVIDE_FLOOR, DIVIDE_ROUND, MULTIPLY } from '../../expressions/primitives/exact.ts';
import { FLOAT_CEIL, FLOAT_FLOOR, FLOAT_ROUND, FLOAT_TRUNC } from '../../expressions/primitives/float.ts';
import { type Numeral, readNumeral, scaleNumeral, truncateNumeral } from '../../types/forms/exact.ts';
import { DOUBLE, INTEGER, MAX_DECIMAL_DIGITS } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { ofHostMath } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral, powerOfTen } from '../typing/constants.ts';
import { byPowerOfTen } from '../typing/number-casts.ts';
import { withoutNoise } from '../typing/quotients.ts';
import { decimalWith, QUOTIENT, scaleOf, wholeDigitsOf } from '../typing/type-classes.ts';
import { negated } from './arithmetic.ts';

/** Drops an exact number's digits past `places` with one of the division primitives. */
function exactToPlaces(divide: Operation, value: Expr, places: number): Expr {
  const type = decimalWith(wholeDigitsOf(value.type) + 1, Math.max(places, 0));
  const dropped = scaleOf(value.type) - places;
  if (dropped <= 0) return convert(value, type);
  const kept = byPowerOfTen(divide, type, value, dropped);
  return places >= 0 ? kept : byPowerOfTen(MULTIPLY, type, kept, -places);
}

/** What `round` or `trunc` does with the digits that it drops, for each form of number. */
interface RoundingRule {
  readonly name: 'round' | 'trunc';
  /** Where in the last place its outcome changes. */
  readonly border: 'half' | 'whole';
  /** Divides an integer by a power of ten. */
  readonly divide: Operation;
  /** Makes a double whole. */
  readonly whole: Operation;
  /** Gives the digits of a numeral up to some decimals. */
  cut(numeral: Numeral, places: number): bigint;
}

function onDouble(rule: RoundingRule): Overload<unknown> {
  const toPlaces = ofHostMath(rule.name, rule.name);
  return {
    params: [DOUBLE, INTEGER],
    required: 1,
    build([value, places]) {
      if (!places && value.type !== QUOTIENT) return call(rule.whole, value.type, value);
      return call(toPlaces, value.type, withoutNoise(value, rule.border, places), places ?? integerLiteral(0));
    },
  };
}

/** Constant places give the result its scale. Where they vary by row the scale stays, and dropped digits become zeros. */
function onExact({ name, divide, cut }: RoundingRule): Overload<unknown> {
  const zeroing: Operation = {
    name,
    evaluate([value, places], { type }) {
      const dropped = Math.min(Math.max(scaleOf(type) - Number(places), 0), MAX_DECIMAL_DIGITS + 1);
      const numeral = readNumeral(String(value));
      return numeral ? checkedExact(type, cut(numeral, -dropped) * powerOfTen(dropped)) : null;
    },
  };
  return {
    params: ['exact', INTEGER],
    required: 1,
    build([value, places = integerLiteral(0)]) {
      const count = constantOf(places)?.value;
      const fits = typeof count === 'number' && Math.abs(count) + scaleOf(value.type) < MAX_DECIMAL_DIGITS;
      if (fits) return exactToPlaces(divide, value, count);
      return call(zeroing, decimalWith(wholeDigitsOf(value.type) + 1, scaleOf(value.type)), value, places);
    },
  };
}

const overloadsOf = (rule: RoundingRule): Overload<unknown>[] => [onExact(rule), onDouble(rule)];

const toWhole = (ofExact: (value: Expr) => Expr, ofDouble: Operation): Overload<unknown>[] => [
  { params: ['exact'], build: ([value]) => ofExact(value) },
  { params: [DOUBLE], build: ([value]) => call(ofDouble, value.type, withoutNoise(value, 'whole')) },
];

const ROUND: RoundingRule = {
  name: 'round',
  border: 'half',
  divide: DIVIDE_ROUND,
  whole: FLOAT_ROUND,
  cut: scaleNumeral,
};
const ROUND_DOUBLE = onDouble(ROUND);

/** SQL's `round` of a DOUBLE. */
export const roundedDouble = (value: Expr, places: Expr): Expr => ROUND_DOUBLE.build([value, places], undefined);

const floorOf = (value: Expr): Expr => exactToPlaces(DIVIDE_FLOOR, value, 0);

export const ROUNDING: readonly ScalarEntry[] = [
  {
    names: ['round'],
    description: 'Rounds to a number of decimals, halves away from zero. A DOUBLE alone rounds its halves to even.',
    example: ['round(2.345, 2)', '2.35'],
    overloads: [onExact(ROUND), ROUND_DOUBLE],
  },
  {
    names: ['trunc'],
    description: 'Drops the digits past a number of decimals.',
    example: ['trunc(-2.789, 1)', '-2.7'],
    overloads: overloadsOf({
      name: 'trunc',
      border: 'whole',
      divide: DIVIDE,
      whole: FLOAT_TRUNC,
      cut: truncateNumeral,
    }),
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
