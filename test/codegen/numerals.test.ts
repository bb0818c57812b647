import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { withComparison } from '../support/oracle.ts';

/** Digits cut to every length, with and without a sign and a point. Too many differ for a dictionary. */
const NUMERALS = `CREATE TABLE t AS SELECT i, sign || whole AS whole, sign || whole || '.' || part AS real FROM (
  SELECT i, CASE WHEN i % 3 = 0 THEN '-' ELSE '' END AS sign,
    left(translate(md5(i::text), 'abcdef', '095409'), 1 + i % 18) AS whole,
    left(translate(md5((-i)::text), 'abcdef', '554999'), i % 11) AS part FROM generate_series(1, 3000) g(i)) s`;

test('text is cast to the numbers that PostgreSQL gives', () =>
  withComparison('postgres', async (comparison) => {
    await comparison.exec(NUMERALS);
    await comparison.expectSame(`SELECT i, whole::bigint, real::numeric(30, 0), real::numeric(24, 3), real::numeric(38, 20),
      real::float8, CASE WHEN i % 18 < 14 THEN real::float8::text END,
      CASE WHEN i % 18 < 4 THEN whole::smallint END, CASE WHEN i % 18 < 5 THEN real::numeric(8, 2) END FROM t`);
  }));

const ODD = [
  '',
  '-',
  '.',
  '-.',
  '1.',
  '.5',
  '1..2',
  '1.2.',
  '--1',
  '1-',
  '+1',
  ' 1',
  '1 ',
  '1e2',
  '0x1f',
  '1_0',
  '1/',
  '1:',
];
const EDGES = ['-0', '-0.0', '127', '128', '-128', '-129', '9.94', '9.95', '-9.95', '2147483648', '9007199254740993'];

test.each(['tinyint', 'integer', 'decimal(2, 1)', 'double'])(
  'odd text becomes %s alike in both modes',
  async (type) => {
    const db = await Database.open();
    await db.exec('SET operate_on_codes = off; CREATE TABLE t (s TEXT)');
    for (const text of [...ODD, ...EDGES, null]) await db.query('INSERT INTO t VALUES ($1)', [text]);
    const outcome = (sql, mode) =>
      db.query(sql, [], { mode, exact: true }).then(
        (result) => result.rows(),
        (error) => error.message,
      );
    const casts = [...ODD, ...EDGES].map((text) => `SELECT s::${type} FROM t WHERE s = '${text}'`);
    for (const sql of [`SELECT s, try_cast(s AS ${type}) FROM t`, ...casts])
      expect(await outcome(sql, 'compiled'), sql).toEqual(await outcome(sql, 'interpreted'));
    await db.close();
  },
);
