import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { rowsOf, testInBothModes } from '../support/modes.ts';
import { oracleSuite } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';

// Patterns, templates and zones that differ from row to row.

const EVENTS = `CREATE TABLE events AS SELECT n::integer AS n, md5(n::text) AS hash,
  TIMESTAMP '1985-01-01' + (n * 7919 % 3000) * INTERVAL '4 days 7 hours' AS moment,
  CASE n % 3 WHEN 0 THEN 'Europe/London' WHEN 1 THEN 'America/Sao_Paulo' ELSE 'Africa/Casablanca' END AS zone
  FROM generate_series(1, 3000) numbers(n)`;

oracleSuite('operands that vary', 'postgres', EVENTS, [
  "SELECT zone, sum(extract(epoch FROM moment AT TIME ZONE zone))::text, sum(extract(hour FROM timezone(zone, moment AT TIME ZONE 'UTC')))::text FROM events GROUP BY zone",
  // These are more patterns than a thread keeps.
  "SELECT count(*) FILTER (WHERE hash ~ ('[0-7]' || to_hex(n % 700))), sum(regexp_count(hash, to_hex(n % 20))) FROM events",
  "SELECT max(translate(hash, substr(hash, 1, 2), zone)), count(*) FILTER (WHERE hash LIKE '%' || n % 50 || '#_%' ESCAPE '#') FROM events",
]);

const NUMBERS = `CREATE TABLE numbers AS SELECT * FROM (VALUES (0.5::double), (2.5), (-0.004), (9.995), (999999.5), (1e21), (1e-30)) v(x);
  CREATE TABLE formats AS SELECT * FROM (VALUES ('%f'), ('%.0f'), ('%-9.2f|'), ('%+010.1f'), ('%e'), ('%.0E'), ('%g'), ('%.10g'), ('%.40f')) v(f)`;

oracleSuite('printf', 'duckdb', NUMBERS, [
  "SELECT x, f, printf(f, x), printf('%12.3f %g', x, x) FROM numbers, formats",
]);

sqlSuite('try_cast between numbers', '', ({ gives }) => {
  gives(
    `SELECT try_cast(x AS tinyint), try_cast(x::double AS tinyint), try_cast(x / 10 AS decimal(2, 1))::text, try_cast(x::double * 3e36 AS real) IS NULL
    FROM (VALUES (-128.50), (-128.49), (99.49), (99.50), (127.49), (127.50), (NULL)) v(x) ORDER BY v.x`,
    [
      [null, -128, null, true],
      [-128, -128, null, true],
      [99, 99, '9.9', false],
      [100, 100, null, false],
      [127, 127, null, true],
      [null, null, null, true],
      [null, null, null, true],
    ],
  );
});

sqlSuite(
  'a faulty operand',
  "CREATE TABLE t AS SELECT * FROM (VALUES (1, 'a', 'UTC'), (2, '(', 'Mars/Base')) v(n, p, z)",
  ({ gives, fails }) => {
    gives("SELECT CASE WHEN n = 1 THEN 'a' ~ p END, CASE WHEN n > 2 THEN printf('%z', n) END FROM t ORDER BY n", [
      [true, null],
      [null, null],
    ]);
    fails("SELECT 'a' ~ p FROM t", 'INVALID_ARGUMENT');
    fails('SELECT now() AT TIME ZONE z FROM t', 'INVALID_VALUE', 'Mars/Base');
    fails("SELECT format('%I', nullif(p, 'a')) FROM t", 'INVALID_ARGUMENT', 'NULL');
    fails("SELECT regexp_match(z, 'a', 'g') FROM t", 'INVALID_ARGUMENT', 'flag g');
    fails("SELECT INTERVAL '1 day' / (n - 1) FROM t", 'DIVISION_BY_ZERO');
    fails("SELECT INTERVAL '200000 years' * n FROM t", 'OUT_OF_RANGE');
    fails("SELECT TIMESTAMP '9999-06-01' + make_interval(months => 5 * n) FROM t", 'OUT_OF_RANGE');
    fails('SELECT make_time(23 + n, 0, 0) FROM t', 'OUT_OF_RANGE', 'no time 25');
  },
);

test('random numbers are uniform and distinct on several threads', async () => {
  const db = await Database.open(undefined, { mode: 'compiled', threads: 2 });
  try {
    const sql =
      'SELECT count(DISTINCT r), round(avg(r), 1), min(r) >= 0 AND max(r) < 1 FROM (SELECT random() AS r FROM range(200000))';
    expect(await rowsOf(db, sql)).toEqual([[200000, 0.5, true]]);
  } finally {
    await db.close();
  }
});

testInBothModes('a seed makes the numbers of a query that has run before repeatable', async (db) => {
  const draw = () => rowsOf(db, 'SELECT random() FROM range(3)');
  await draw();
  await db.exec('SELECT setseed(0.25)');
  const first = await draw();
  await db.exec('SELECT setseed(0.25)');
  expect(await draw()).toEqual(first);
});

oracleSuite('offsets in a format', 'duckdb', 'SELECT 1', [
  `SELECT z, epoch_us(strptime('31/Mar/2024:02:30:00 ' || z, '%d/%b/%Y:%H:%M:%S %z'))
  FROM (VALUES ('+0530'), ('-05:30'), ('-00:30'), ('+02'), ('+00:09:21')) zones(z)`,
]);
