import { expect, test } from 'vitest';
import { formatScalar, parseScalar } from '../../ir/scalar.ts';
import { BIGINT, BOOLEAN, DOUBLE, decimal, INTERVAL, type SqlType, typeName } from '../../ir/types.ts';
import { Database } from '../../runtime/index.ts';
import { MODES } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';
import { Choices } from './choices.ts';
import { seeds } from './settings.ts';

const digits = (choices: Choices, least: number, most: number): string =>
  choices.some(least, most, () => choices.pick([...'0001234555678999'])).join('');

const sign = (choices: Choices): string => choices.pick(['', '', '-', '+']);

const numeral = (choices: Choices, whole: number, fraction: number): string =>
  sign(choices) + digits(choices, 1, whole) + (fraction ? `.${digits(choices, 0, fraction)}` : '');

const pair = (choices: Choices, bound: number): string =>
  String(choices.below(bound)).padStart(choices.pick([2, 2, 1]), '0');

const clock = (choices: Choices): string =>
  `${pair(choices, 24)}:${pair(choices, 60)}:${pair(choices, 60)}${choices.maybe(2, () => `.${digits(choices, 1, 6)}`)}`;

const date = (choices: Choices): string => {
  const [year, day] = [1900 + choices.below(200), 1 + choices.below(28)];
  return choices.pick([`${year}-02-${day}`, `${year}-11-${day}`, `${day} May ${year}`, `Dec ${day}, ${year}`]);
};

const interval = (choices: Choices): string =>
  ['year', 'mons', 'w', 'days', 'hours', 'min', 's', 'ms']
    .flatMap((unit, at) => (at === 3 || choices.oneIn(3) ? `${sign(choices)}${digits(choices, 1, 4)} ${unit}` : []))
    .join(' ') + choices.maybe(4, () => ' ago');

/** Usual and unusual spellings, all of them valid. */
const SPELLINGS: Readonly<Record<string, (choices: Choices) => string>> = {
  boolean: (choices) => choices.pick(['t', 'TRUE', 'tru', 'Ye', 'on', '1', 'f', 'fals', 'No', 'of', 'OFF', '0']),
  bigint: (choices) => choices.pick([numeral(choices, 18, 0), `0x${digits(choices, 1, 15)}`, '1_000', '0'.repeat(30)]),
  'numeric(38, 12)': (choices) => numeral(choices, 23, 30) + choices.maybe(3, () => `e${choices.below(40) - 37}`),
  float8: (choices) => `${sign(choices)}0.${digits(choices, 1, 25)}e${choices.below(300) - 286}`,
  date,
  time: (choices) =>
    choices.pick([clock(choices), `${1 + choices.below(12)}:${pair(choices, 60)} pm`, '12:05 AM', '24:00', '7:8:60']),
  timestamp: (choices) => `${date(choices)} ${clock(choices)}${choices.pick(['', '+02', '-05:30'])}`,
  interval,
  bytea: (choices) => choices.some(0, 6, () => choices.pick(['a', 'é', '\\\\', '\\000', '\\377'])).join(''),
};

test.each(seeds(1))('text is read and written as PostgreSQL does, with seed %i', (seed) =>
  withComparison('postgres', async (comparison) => {
    const choices = Choices.seeded(seed);
    const types = Object.keys(SPELLINGS);
    const padded = (type: string) => SPELLINGS[type](choices) + choices.maybe(8, () => choices.pick([' ', '\t']));
    const rows = Array.from({ length: 300 }, (_, row) => `(${row}, ${types.map((type) => `'${padded(type)}'`)})`);
    await comparison.exec(
      `CREATE TABLE t (i INT, ${types.map((_, at) => `c${at} TEXT`)}); INSERT INTO t VALUES ${rows}`,
    );
    await comparison.expectSame(`SELECT i, ${types.map((type, at) => `c${at}::${type}::text`)} FROM t`);
  }),
);

test.each(seeds(1))("a cast writes what the host's String does for a result, with seed %i", async (seed) => {
  const choices = Choices.seeded(seed);
  const db = await Database.open();
  await db.exec('SET operate_on_codes = off');
  const cases: [SqlType, () => string][] = [
    [BOOLEAN, () => choices.pick(['t', 'f'])],
    [BIGINT, () => numeral(choices, 18, 0)],
    ...[0, 2, 20, 37].map((scale): [SqlType, () => string] => [
      decimal(38, scale),
      () => numeral(choices, 38 - scale, scale),
    ]),
  ];
  for (const [type, spell] of cases) {
    const texts = Array.from({ length: 200 }, spell);
    const sql = `SELECT s::${typeName(type)}::text FROM unnest($1::text[]) WITH ORDINALITY AS u(s, i) ORDER BY i`;
    for (const mode of MODES)
      expect((await db.query(sql, [texts], { mode })).rows().flat()).toEqual(
        texts.map((text) => formatScalar(type, parseScalar(type, text))),
      );
  }
  await db.close();
});

test.each(seeds(1))(
  "doubles are read as the host's Number does, and written so that they come back, with seed %i",
  (seed) => {
    const choices = Choices.seeded(seed);
    for (let round = 0; round < 5000; round++) {
      const text = `${numeral(choices, 12, 12)}e${choices.below(140) - 70}`;
      expect(parseScalar(DOUBLE, text)).toBe(Number(text));
      expect(Number(formatScalar(DOUBLE, Number(text)))).toBe(Number(text));
    }
  },
);

test('the fields and fractions of an interval are read as PostgreSQL does', () =>
  withComparison('postgres', async (comparison) => {
    const valid = ['104:00:60', '-13:000:01', '-0:00:018', '1-006', 'P0001-02-03T04:05:06', 'P2T10:20', 'P1.5', 'PT5'];
    valid.push('.2147483647 months', '2147483.47 days', '0.375 years', '-1.55 weeks', '1.25 decades');
    valid.push('-9223372036854775808 us', '9223372036854775807 us');
    await comparison.expectSame(`SELECT s, s::interval::text FROM (VALUES ${valid.map((text) => `('${text}')`)}) v(s)`);
    for (const text of ['1:75', '10:220', '3 days 04:05:96.789', '04:95:06', '1.5.5', '1-123', '1-2-3', 'PT1H30'])
      expect(() => parseScalar(INTERVAL, text), text).toThrow('not a valid INTERVAL');
    for (const text of ['9223372036854775808 us', '-9223372036854775809 us', '-9223372036854775808 days'])
      expect(() => parseScalar(INTERVAL, text), text).toThrow('out of range');
    expect(formatScalar(INTERVAL, parseScalar(INTERVAL, '90:20.5'))).toBe('01:30:20.5');
  }));

test.for(MODES)('a field that cannot be read is refused only if the text gets so far, %s', async (mode) => {
  const db = await Database.open(undefined, { mode });
  await db.exec("CREATE TABLE t AS SELECT * FROM (VALUES (1, '2024'), (2, '2025 07')) v(id, s)");
  const read = (id) => db.query(`SELECT to_date(s, 'YYYY WW')::text FROM t WHERE id = ${id}`);
  expect((await read(1)).rows()).toEqual([['2024-01-01']]);
  await expect(read(2)).rejects.toThrow('reading the template field WW is not supported');
  await db.close();
});
