import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ABS, ADD, DIVIDE, divisionByZero, MODULO, MULTIPLY, SUBTRACT } from '../../expressions/primitives/exact.ts';
import {
  FLOAT_ABS,
  FLOAT_ADD,
  FLOAT_DIVIDE,
  FLOAT_MULTIPLY,
  FLOAT_NEGATE,
  FLOAT_SUBTRACT,
} from '../../expressions/primitives/float.ts';
import { DOUBLE, decimal, INTERVAL, MAX_DECIMAL_DIGITS, REAL } from '../../types.ts';
import type { Overload, OverloadParameter, ScalarEntry } from '../definition.ts';
import {
  decimalProduct,
  decimalQuotient,
  negated,
  onAlignedDecimals,
  onFloat,
  onFloats,
  onIntegers,
} from '../numbers/arithmetic.ts';
import { direct, operation } from '../operation.ts';
import { DIVIDE_INTERVAL, TIME_ADDITIONS, TIME_MULTIPLICATIONS, TIME_SUBTRACTIONS } from '../times/arithmetic.ts';
import { applyEntry } from '../typing/overloads.ts';

const FLOAT_MODULO = operation(
  '%',
  (a: number, b: number) => {
    if (b === 0) throw divisionByZero();
    return a % b;
  },
  { hostMath: 'remainder' },
);

const onExact = (build: (value: Expr) => Expr): Overload<unknown>[] =>
  (['integer', 'exact'] as const).map((param) => ({ params: [param], build: ([value]) => build(value) }));

const unchanged = (param: OverloadParameter): Overload<unknown> => ({ params: [param], build: ([value]) => value });

const PLUS = {
  names: ['+'],
  description: 'Adds numbers; adds days to a date, a time to a date, or an interval to a date, time or interval.',
  example: ["DATE '2024-01-31' + INTERVAL '1 month'", '2024-02-29 00:00:00'],
  overloads: [
    onIntegers(ADD),
    onAlignedDecimals(ADD, 1),
    ...onFloats(FLOAT_ADD),
    ...(['integer', 'exact', DOUBLE, REAL] as const).map(unchanged),
    ...TIME_ADDITIONS,
  ],
} as const;

const MINUS = {
  names: ['-'],
  description: 'Subtracts or negates. Two dates differ by a number of days, two timestamps or times by an interval.',
  example: ["DATE '2024-03-01' - DATE '2024-02-01'", '29'],
  overloads: [
    onIntegers(SUBTRACT),
    onAlignedDecimals(SUBTRACT, 1),
    ...onFloats(FLOAT_SUBTRACT),
    ...onExact(negated),
    ...onFloat(FLOAT_NEGATE),
    ...TIME_SUBTRACTIONS,
  ],
} as const;

const TIMES = {
  names: ['*'],
  description: 'Multiplies numbers, or an interval by a number. A product of decimals is exact.',
  example: ['1.25 * 0.2', '0.250'],
  overloads: [
    onIntegers(MULTIPLY),
    { params: ['exact', 'exact'], build: ([a, b]: readonly Expr[]) => decimalProduct(a, b) },
    ...onFloats(FLOAT_MULTIPLY),
    ...TIME_MULTIPLICATIONS,
  ],
} as const;

/** SQL's `a + b`, for any types that have it. */
export const plus = (a: Expr, b: Expr): Expr => applyEntry(PLUS, [a, b], undefined);
/** SQL's `a - b`, for any types that have it. */
export const minus = (a: Expr, b: Expr): Expr => applyEntry(MINUS, [a, b], undefined);
/** SQL's `a * b`, for any types that have it. */
export const times = (a: Expr, b: Expr): Expr => applyEntry(TIMES, [a, b], undefined);

export const ARITHMETIC: readonly ScalarEntry[] = [
  PLUS,
  MINUS,
  TIMES,
  {
    names: ['/'],
    description: 'Divides. Two integers give an integer, truncated toward zero; decimals give a DOUBLE.',
    example: ['-7 / 2', '-3'],
    overloads: [
      onIntegers(DIVIDE),
      { params: ['exact', 'exact'], build: ([a, b]) => decimalQuotient(a, b) },
      ...onFloats(FLOAT_DIVIDE),
      direct([INTERVAL, DOUBLE], INTERVAL, DIVIDE_INTERVAL),
    ],
  },
  {
    names: ['%', 'mod'],
    description: 'The remainder of a division, with the sign of the dividend.',
    example: ['-7 % 3', '-1'],
    overloads: [onIntegers(MODULO), onAlignedDecimals(MODULO, 0), ...onFloats(FLOAT_MODULO)],
  },
  {
    names: ['div'],
    description: 'The quotient of two exact numbers, truncated toward zero.',
    example: ['div(9.5, 2)', '4'],
    overloads: [
      {
        params: ['exact', 'exact'],
        build(args) {
          const aligned = onAlignedDecimals(DIVIDE, 0).build(args, undefined).args;
          return call(DIVIDE, decimal(MAX_DECIMAL_DIGITS, 0), ...aligned);
        },
      },
    ],
  },
  {
    names: ['abs', '@'],
    description: 'The absolute value.',
    example: ['abs(-1.50)', '1.50'],
    overloads: [...onExact((value) => call(ABS, value.type, value)), ...onFloat(FLOAT_ABS)],
  },
];
