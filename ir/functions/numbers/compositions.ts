import { caseOf, compare, FALSE, isNull, not, onlyIf, or, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { DOUBLE, INTEGER, INTERVAL } from '../../types.ts';
import { type Apply, formula, POINTS } from '../composition.ts';
import type { ScalarEntry } from '../definition.ts';
import { convert } from '../typing/casts.ts';
import { doubleLiteral } from '../typing/constants.ts';

const isInfinite = (f: Apply, x: Expr): Expr => compare('=', f('abs', x), doubleLiteral(Infinity));

/** Half of a tie is no tie, and twice what that rounds to is even. */
function roundedToEven(f: Apply, x: Expr, places: Expr): Expr {
  const rounded = f('round', x, places);
  const isHalf = compare(
    '=',
    convert(f('%', f('*', f('abs', x), f('power', 10, places)), 1), DOUBLE),
    doubleLiteral(0.5),
  );
  return caseOf([[isHalf, convert(f('*', f('round', f('/', x, 2), places), 2), rounded.type)]], rounded);
}

export const NUMBER_COMPOSITIONS: readonly ScalarEntry[] = [
  {
    names: ['isinf'],
    description: 'Whether a number is infinite. No date is.',
    example: ["isinf('-Infinity'::double)", 'true'],
    overloads: [
      formula([DOUBLE], isInfinite),
      ...POINTS.map((type) => formula([type], (_, x) => onlyIf(not(isNull(x)), FALSE))),
    ],
  },
  {
    names: ['isfinite'],
    description: 'Whether a number is neither infinite nor NaN. Every date is.',
    example: ['isfinite(1.5)', 'true'],
    overloads: [
      formula([DOUBLE], (f, x) => not(or([isInfinite(f, x), f('isnan', x)]))),
      ...[...POINTS, INTERVAL].map((type) => formula([type], (_, x) => onlyIf(not(isNull(x)), TRUE))),
    ],
  },
  {
    names: ['even'],
    description: 'The next even number, away from zero.',
    example: ['even(-2.1)', '-4'],
    overloads: [formula([DOUBLE], (f, x) => f('*', f('ceil', f('/', f('abs', x), 2)), f('*', f('sign', x), 2)))],
  },
  {
    names: ['round_even', 'roundbankers'],
    description: 'Rounds to a number of decimals, halves to even.',
    example: ['round_even(2.45, 1)', '2.4'],
    overloads: (['exact', DOUBLE] as const).map((param) => formula([param, INTEGER], roundedToEven)),
  },
  {
    names: ['fdiv'],
    description: 'The quotient, rounded down.',
    example: ['fdiv(-7, 2)', '-4'],
    overloads: [formula([DOUBLE, DOUBLE], (f, x, y) => f('floor', f('/', x, y)))],
  },
  {
    names: ['fmod'],
    description: 'The remainder with the sign of the divisor.',
    example: ['fmod(-7, 2)', '1'],
    overloads: [formula([DOUBLE, DOUBLE], (f, x, y) => f('-', x, f('*', y, f('fdiv', x, y))))],
  },
];
