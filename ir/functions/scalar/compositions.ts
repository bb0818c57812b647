import { caseOf, compare, FALSE, isNull, not, onlyIf, or, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { BIGINT, BLOB, DATE, DOUBLE, INTEGER, INTERVAL, TIME, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { Overload, OverloadParameter, ScalarContext, ScalarEntry } from '../definition.ts';
import { convert } from '../typing/casts.ts';
import { doubleLiteral, integerLiteral, textLiteral } from '../typing/constants.ts';

// Functions that are a formula over others, and so are as fast as those.

/** Calls a function of the registry by its name. A string or a number stands for that constant. */
type Apply = (name: string, ...args: (Expr | string | number)[]) => Expr;

function formula(params: readonly OverloadParameter[], write: (f: Apply, ...args: Expr[]) => Expr) {
  const operand = (arg: Expr | string | number): Expr =>
    typeof arg === 'string' ? textLiteral(arg) : typeof arg === 'number' ? integerLiteral(arg) : arg;
  return {
    params,
    build: (args, context) =>
      write((name, ...operands) => context.apply(name, operands.map(operand)), ...args.map(context.repeatable)),
  } satisfies Overload<ScalarContext>;
}

const isInfinite = (f: Apply, x: Expr): Expr => compare('=', f('abs', x), doubleLiteral(Infinity));
const POINTS = [TIMESTAMP, TIMESTAMPTZ, DATE];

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

const escapedLike = (name: string, operator: string, written: string, result: string): ScalarEntry => ({
  names: [name],
  description: `${written} with an escape character.`,
  example: [`${name}('a%', 'A!%', '!')`, result],
  overloads: [
    formula([VARCHAR, VARCHAR, VARCHAR], (f, text, pattern, sign) =>
      f(operator, text, f('like_escape', pattern, sign)),
    ),
  ],
});

export const TEXT_COMPOSITIONS: readonly ScalarEntry[] = [
  escapedLike('ilike_escape', '~~*', 'ILIKE', 'true'),
  escapedLike('not_like_escape', '!~~', 'NOT LIKE', 'true'),
  escapedLike('not_ilike_escape', '!~~*', 'NOT ILIKE', 'false'),
  {
    names: ['bit_length'],
    description: 'The number of bits, in UTF-8.',
    example: ["bit_length('a€')", '32'],
    overloads: [VARCHAR, BLOB].map((type) => formula([type], (f, x) => f('*', f('octet_length', x), 8))),
  },
  {
    names: ['unicode', 'ord'],
    description: 'As `ascii`, but -1 for an empty text.',
    example: ["unicode('')", '-1'],
    overloads: [
      formula([VARCHAR], (f, x) => caseOf([[compare('=', x, textLiteral('')), integerLiteral(-1)]], f('ascii', x))),
    ],
  },
  {
    names: ['regexp_escape'],
    description: 'A regular expression that matches just this text.',
    example: ["regexp_escape('1.5*')", '1\\.5\\*'],
    overloads: [formula([VARCHAR], (f, x) => f('regexp_replace', x, '[ -/:-@[-^`{-~]', '\\\\\\&', 'g'))],
  },
  {
    names: ['quote_nullable'],
    description: 'As `quote_literal`, but gives the text `NULL` for NULL.',
    example: ['quote_nullable(NULL)', 'NULL'],
    overloads: [formula(['any'], (f, x) => f('coalesce', f('quote_literal', x), 'NULL'))],
  },
];

const ofPoints = (write: (f: Apply, point: Expr) => Expr) => POINTS.map((type) => formula([type], write));

export const TIME_COMPOSITIONS: readonly ScalarEntry[] = [
  {
    names: ['date_add'],
    description: 'Adds an interval, or days to a date.',
    example: ["date_add(DATE '2024-01-31', INTERVAL '1 day')", '2024-02-01 00:00:00'],
    overloads: [
      ...[...POINTS, TIME].map((type) => formula([type, INTERVAL], (f, x, by) => f('+', x, by))),
      formula([DATE, 'integer'], (f, x, by) => f('+', x, by)),
    ],
  },
  {
    names: ['date_subtract'],
    description: 'Subtracts an interval.',
    example: ["date_subtract(DATE '2024-02-01', INTERVAL '1 day')", '2024-01-31 00:00:00'],
    overloads: POINTS.map((type) => formula([type, INTERVAL], (f, x, by) => f('-', x, by))),
  },
  {
    names: ['ago'],
    description: '`now()` less an interval.',
    example: ["ago(INTERVAL '1 day') < now()", 'true'],
    overloads: [formula([INTERVAL], (f, by) => f('-', f('now'), by))],
  },
  {
    names: ['nanosecond'],
    description: 'The nanoseconds since the start of the minute.',
    example: ["nanosecond(TIME '09:30:01')", '1000000000'],
    overloads: [...POINTS, TIME, INTERVAL].map((type) =>
      formula([type], (f, x) => f('*', convert(f('microsecond', x), BIGINT), 1000)),
    ),
  },
  {
    names: ['days_in_month'],
    description: 'The length of the month.',
    example: ["days_in_month(DATE '2024-02-10')", '29'],
    overloads: ofPoints((f, x) => f('day', f('last_day', x))),
  },
];
