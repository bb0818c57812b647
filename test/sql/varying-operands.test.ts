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

const TEMPLATES = `CREATE TABLE t AS SELECT * FROM (VALUES (1, 'é€', 2.50), (-255, 'select', NULL), (123456789, NULL, -0.25), (0, 'a''b', 0.00)) v(n, s, d);
  CREATE TABLE f AS SELECT * FROM (VALUES (''), ('%s|%5s|%-7s|'), ('%2$L, %1$s%% %L'), ('%3$8L ü'), (NULL)) v(f)`;

oracleSuite('format', 'postgres', TEMPLATES, [
  'SELECT n, f, format(f, n, s, d) FROM t, f',
  "SELECT n, format('%2$' || n % 2 * n % 2 + 9 || 'I', n, s) FROM t WHERE s IS NOT NULL",
  "SELECT i, format(repeat('é😀', i % 3) || i || '%s€' || repeat('%%', i % 2) || '%4s.', n, s) FROM t, generate_series(1, 40) g(i)",
]);

testInBothModes('printf writes the same by a template that varies as by a constant', async (db) => {
  await db.exec(TEMPLATES);
  const values = 'n, s, d, -(d::double), n > 0';
  const templates = [
    '%d %s %f',
    "%'+08d|%-6.1s|%10.3E|%G|%d",
    '%#x %5s %s %.1f %s',
    '%1$X %1$o %1$b %5$x',
    '%*s',
    '%5$d%%',
    '',
  ];
  for (const template of templates) {
    const byRow = await rowsOf(db, `SELECT printf($1 || left('x', n - n), ${values}) FROM t WHERE n < 9 ORDER BY n`, [
      template,
    ]);
    const constant = `'${template.replaceAll("'", "''")}'`;
    expect(byRow).toEqual(await rowsOf(db, `SELECT printf(${constant}, ${values}) FROM t WHERE n < 9 ORDER BY n`));
  }
});

oracleSuite(
  'a unit that varies, beside NULL',
  'postgres',
  "CREATE TABLE t AS SELECT * FROM (VALUES ('week', NULL::interval, NULL::timestamp), ('eon', NULL, NULL), ('day', '36 hours 2 days', '2024-05-17 09:30')) v(u, i, t)",
  ['SELECT u, date_trunc(u, i)::text, date_trunc(u, t)::text, date_part(u, t)::integer FROM t'],
);

const MIXED = `CREATE TABLE t AS SELECT n::integer AS n, CASE n % 7 WHEN 0 THEN 'x' || n WHEN 1 THEN NULL WHEN 2 THEN '0x' || n % 10
  WHEN 3 THEN n || '0000000' ELSE (n - 900)::text END AS s FROM generate_series(1, 2000) numbers(n)`;

oracleSuite('try', 'duckdb', MIXED, [
  'SELECT n, try(s::integer + 1), try(n * 2000000), try(coalesce(s::bigint, 5)::integer * 3000000), try(ln(n - 1000)) > 1 FROM t',
  "SELECT n, try(CASE WHEN n % 2 = 0 THEN s::smallint ELSE n * n * n END), try(strptime('2023-02-' || n % 40, '%Y-%m-%d')) FROM t",
  'SELECT n, try(coalesce(try(s::smallint), n)::tinyint), try(chr(n % 5 * 400000 + 65)) FROM t WHERE n % 5 < 3',
]);

sqlSuite('try', MIXED, ({ gives }) => {
  gives(
    'SELECT n, try(CASE WHEN nullif(n, 7) > 5 AND s::integer < 5 THEN 1 ELSE 0 END) FROM t WHERE n IN (1, 7, 11) ORDER BY n',
    [
      [1, 0],
      [7, null],
      [11, 1],
    ],
  );
});

oracleSuite(
  'strip_accents',
  'duckdb',
  `CREATE TABLE t AS SELECT n, 'a' || chr(n::integer) || 'é' AS s FROM generate_series(160, 1400) numbers(n)
  UNION ALL SELECT 0, chr(4370) || chr(4449) || chr(4523) || '글 Tiếng Việt が ' || chr(64108) || chr(917760)`,
  ['SELECT n, strip_accents(s) FROM t'],
);

testInBothModes('UUIDs are distinct on several threads, and from one query to the next', async (db) => {
  const sql = `SELECT count(DISTINCT a), count(DISTINCT b), min(a::text), bool_and(a::text ~ '^.{14}4.{4}[89ab]'),
    bool_and(b::text ~ '^.{14}7.{4}[89ab]' AND abs(epoch(uuid_extract_timestamp(b)) - epoch(now())) < 600)
    FROM (SELECT uuid() AS a, uuidv7() AS b FROM range(70000))`;
  const [[first], [second]] = [await rowsOf(db, sql), await rowsOf(db, sql)];
  expect(first.toSpliced(2, 1)).toEqual([70000, 70000, true, true]);
  expect(second[2]).not.toBe(first[2]);
});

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
