import { call, compare, onlyIf, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { CONVERT, DIVIDE_ROUND } from '../../expressions/primitives/exact.ts';
import { FLOAT_DIVIDE } from '../../expressions/primitives/float.ts';
import type { Accumulator } from '../../plans/accumulator.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DOUBLE,
  INTERVAL,
  REAL,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  VARCHAR,
} from '../../types.ts';
import type { Accumulate, Overload, OverloadedEntry, OverloadParameter } from '../definition.ts';
import { decimalQuotient } from '../numbers/arithmetic.ts';
import { DIVIDE_INTERVAL } from '../times/arithmetic.ts';
import { convert } from '../typing/casts.ts';
import { comparable } from '../typing/comparison.ts';
import { integerLiteral, textLiteral } from '../typing/constants.ts';
import { isExactNumber, isInteger } from '../typing/type-classes.ts';
import { CONCAT, COUNT, FIRST, MAX, MIN, SUM } from './accumulators.ts';
import { listingBest } from './lists.ts';

/** `result` if the count is above `minimum`, else NULL. */
export const ifMoreThan = (minimum: number, count: Expr, result: Expr): Expr =>
  onlyIf(compare('>', count, integerLiteral(minimum)), result);

/** An aggregate that is computed from a sum and a count, and is NULL over no values. */
function fromSum(finish: (sum: Expr, count: Expr, operand: Expr) => Expr): Overload<Accumulate>[] {
  return (['exact', DOUBLE, REAL, INTERVAL] as const).map((param) => ({
    params: [param],
    build([value], accumulate) {
      const operand = value.type.kind === 'real' ? convert(value, DOUBLE) : value;
      const [count] = accumulate(COUNT, operand);
      const [sum] = accumulate(SUM, operand);
      return ifMoreThan(0, count, finish(sum, count, value));
    },
  }));
}

function total(sum: Expr, _count: Expr, { type }: Expr): Expr {
  if (type.kind === 'real') return convert(sum, REAL);
  return isInteger(type) && type.kind !== 'bigint' ? convert(sum, BIGINT) : sum;
}

function mean(sum: Expr, count: Expr): Expr {
  if (isExactNumber(sum.type)) return decimalQuotient(sum, count);
  return call(sum.type.kind === 'interval' ? DIVIDE_INTERVAL : FLOAT_DIVIDE, sum.type, sum, convert(count, DOUBLE));
}

const SUM_OF_TRUTHS: Overload<Accumulate> = {
  params: [BOOLEAN],
  build: ([test], accumulate) => ifMoreThan(0, accumulate(COUNT, test)[0], accumulate(COUNT, onlyIf(test, TRUE))[0]),
};

const meanTime = (type: SqlType): Overload<Accumulate> => ({
  params: [type],
  build([time], accumulate) {
    const micros = call(CONVERT, BIGINT, time);
    const [count] = accumulate(COUNT, micros);
    return ifMoreThan(0, count, call(DIVIDE_ROUND, type, accumulate(SUM, micros)[0], count));
  },
});

const picking = (accumulator: Accumulator, param: OverloadParameter): Overload<Accumulate>[] => [
  { params: [param], build: ([value], accumulate) => accumulate(accumulator, value)[0] },
];

export const TOTALS: readonly OverloadedEntry<Accumulate>[] = [
  {
    names: ['count'],
    description: 'The number of values that are not NULL; `count(*)` is the number of rows.',
    example: ['count(DISTINCT x)', '3'],
    overloads: [
      {
        params: ['any'],
        required: 0,
        build: (args, accumulate) => accumulate(COUNT, ...args.map(comparable))[0],
      },
    ],
  },
  {
    names: ['approx_count_distinct'],
    description: 'The number of different values. It is exact, as `count(DISTINCT …)` is.',
    example: ['approx_count_distinct(x)', '3'],
    overloads: [{ params: ['any'], build: ([value], accumulate) => accumulate(COUNT, comparable(value))[0] }],
    isDistinct: true,
    replaceable: true,
  },
  {
    names: ['count_if', 'countif'],
    description: 'The number of values that are true.',
    example: ['count_if(x > 1)', '3'],
    overloads: [{ params: [BOOLEAN], build: ([test], accumulate) => accumulate(COUNT, onlyIf(test, TRUE))[0] }],
  },
  {
    names: ['sum'],
    description: 'The sum. Integers give a BIGINT, but BIGINTs and decimals a DECIMAL of 38 digits. True counts as 1.',
    example: ['sum(x) FILTER (WHERE x > 1)', '11'],
    overloads: [...fromSum(total), SUM_OF_TRUTHS],
  },
  {
    names: ['avg'],
    description: 'The mean, as a DOUBLE, an INTERVAL or a time.',
    example: ['avg(x)', '3'],
    overloads: [...fromSum(mean), ...[TIMESTAMP, TIMESTAMPTZ, TIME].map(meanTime)],
  },
  {
    names: ['min'],
    description: 'The smallest value, or a list of that many.',
    example: ['min(x)', '1'],
    ...listingBest(['any'], false, picking(MIN, 'any')),
  },
  {
    names: ['max'],
    description: 'The largest value, or a list of that many.',
    example: ['max(x)', '7'],
    ...listingBest(['any'], true, picking(MAX, 'any')),
  },
  {
    names: ['any_value'],
    description: 'One of the values that are not NULL; with ORDER BY, the first.',
    example: ['any_value(x ORDER BY x DESC)', '7'],
    overloads: picking(FIRST, 'any'),
  },
  {
    names: ['bool_and', 'every'],
    description: 'Whether all values are true.',
    example: ['bool_and(x > 1)', 'false'],
    overloads: picking(MIN, BOOLEAN),
  },
  {
    names: ['bool_or'],
    description: 'Whether any value is true.',
    example: ['bool_or(x > 1)', 'true'],
    overloads: picking(MAX, BOOLEAN),
  },
  {
    names: ['string_agg'],
    description: 'Joins the values as text, with a separator or else a comma between them.',
    example: ["string_agg(x, '-' ORDER BY x DESC)", '7-2-2-1'],
    overloads: [
      {
        params: ['any', VARCHAR],
        required: 1,
        build: ([value, separator = textLiteral(',')], accumulate) =>
          accumulate(CONCAT, convert(value, VARCHAR), separator)[0],
      },
      { params: [BLOB, BLOB], build: (args, accumulate) => accumulate(CONCAT, ...args)[0] },
    ],
  },
];
