import type { Choices } from '../choices.ts';
import { type Kind, SQL_TYPES } from './scope.ts';

/** Few values, so that they meet. The floats are sums of powers of two, so that they add up exactly in any order. */
const LITERALS: Readonly<Record<Kind, readonly string[]>> = {
  int: ['1', '0', '2', '3', '1', '2', '5', '(-1)', '(-4)', '17'],
  text: ['a', 'b', '', 'ab', 'Ab', 'a b', ' b ', 'é', 'añb€', '😀a', '10%'].map((text) => `'${text}'::text`),
  decimal: ['1.5', '0.00', '1.00', '2.25', '(-0.05)', '(-3.50)', '19.99'],
  float: ['1', '0', '0.5', '2', '-2.5', '3.125', '100'].map((text) => `${text}::float8`).map((text) => `(${text})`),
  bool: ['true', 'false'],
  date: ['2024-02-29', '2024-01-31', '2023-12-31', '2024-03-01', '1969-12-31', '2021-01-03'].map(
    (text) => `DATE '${text}'`,
  ),
  timestamp: ['2024-02-29 00:00:00', '2024-01-31 23:59:59.5', '1969-12-31 12:30:00', '2023-12-31 06:00:01'].map(
    (text) => `TIMESTAMP '${text}'`,
  ),
  time: ['00:00:00', '12:30:00', '23:59:59.5'].map((text) => `TIME '${text}'`),
  // Intervals of one length but different spellings are equal, which would leave it open which one a group shows.
  interval: ['1 hour', '0', '-90 minutes', '00:00:01.5', '5 hours'].map((text) => `INTERVAL '${text}'`),
};

/** A constant that is NULL once in `nullRarity` times. */
export function literal(choices: Choices, kind: Kind, nullRarity: number): string {
  return choices.oneIn(nullRarity) ? `CAST(NULL AS ${SQL_TYPES[kind]})` : choices.pick(LITERALS[kind]);
}
