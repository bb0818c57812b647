import type { Expr } from '../../expressions/expression.ts';
import { BIGINT, DATE, INTERVAL, TIME } from '../../types.ts';
import { type Apply, formula, POINTS } from '../composition.ts';
import type { ScalarEntry } from '../definition.ts';
import { convert } from '../typing/casts.ts';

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
