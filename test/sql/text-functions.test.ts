import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../support/modes.ts';
import { oracleSuite } from '../support/oracle.ts';

/** Texts of every length up to two blocks of MD5, with characters of every width at every place in a vector. */
const TEXTS = `CREATE TABLE t AS SELECT i, i % 11 - 5 AS k,
    nullif(left(translate(repeat(md5(i::text), 4), '0123456789', 'aab,, я€😀%'), i % 129), 'a') AS s,
    left(translate(md5((-i)::text), '0123456789cdef', 'aaaab,,,, я€😀b'), i % 4) AS part,
    left(translate(md5((i * i)::text), '0123456789cdef', '%%%%%%___,я€😀a'), i % 7) AS pattern,
    TIMESTAMP '0001-01-01' + i * INTERVAL '6071 days 05:07:11.0125' AS moment
  FROM generate_series(1, 600) g(i)`;

const TEMPLATE = `'Dy FMDDth Month YYYY "at" HH12:MI:SS.US AM'`;

oracleSuite(
  'prebuilt functions',
  'postgres',
  TEXTS,
  [
    "s LIKE pattern, s LIKE '%a,%я_%', s LIKE '%\\%_', s ILIKE '%A' || part || '%', strpos(s, part), strpos(s, 'aab')",
    "replace(s, part, pattern), translate(s, 'aя😀a,', '😀bя'), translate(s, part, pattern), split_part(s, part, 2 * k + 1)",
    'btrim(s, part), ltrim(s, part), rtrim(s), lpad(s, 9 * k, part), rpad(s, 9 * k, pattern), reverse(s), repeat(s, k)',
    'substring(s, k, i % 40), left(s, 3 * k), right(s, 3 * k), overlay(s PLACING part FROM 9 FOR k), ascii(s)',
    "md5(s), md5(s::bytea), encode(s::bytea, 'hex'), to_hex(k * i), to_hex(k::bigint * i * i * i * i)",
    'moment::text, moment::text::timestamp, moment::date::text::date, moment::time::text::time, md5(s)::uuid::text',
    '(k::bigint * i * i * i * i)::text, (k * i * 0.001)::text, (k / 7::float8 / i / i)::text, (k > 0)::text::boolean',
    `to_char(moment, ${TEMPLATE}), to_char(moment, 'IYYY IW ID Q WW W DDD J CC SSSS')`,
    "to_timestamp(to_char(moment, 'Dy DD Month YYYY HH12:MI:SS.US AM'), 'Dy DD Month YYYY HH12:MI:SS.US AM')",
    "md5(s)::uuid::text::uuid, format('%s: %s', i, s), moment + INTERVAL '13 months', date_trunc('quarter', moment)",
    ['year', 'century', 'quarter', 'month', 'day', 'doy', 'isoyear', 'week']
      .map((part) => `extract(${part} FROM moment)`)
      .join(),
    "make_date(i * 16, i % 12 + 1, i % 28 + 1), moment::date - INTERVAL '1 month'",
  ].map((values) => `SELECT i, ${values} FROM t`),
);

oracleSuite('prebuilt functions', 'duckdb', TEXTS, [
  "SELECT i, hex(s), to_base64(encode(s)), url_encode(s), url_decode(url_encode(s) || '%4%zz%'), last_day(moment) FROM t",
]);

/** Rare characters have no symbol, and so are escaped. */
const VARIED = `SELECT i::int, i / 3 AS n, CASE WHEN i % 17 > 0 THEN
    left(repeat('погода ', (i % 3)::int) || chr((i % 700 * 31 + 33)::int) || repeat(md5((i % 700)::text), 3), (i % 700 % 100)::int)
  END FROM generate_series(1, 9000) g(i)`;

for (const format of ['fsst', 'dict'])
  testInBothModes(`functions of text in ${format} give what they do of plain text`, async (db) => {
    await db.exec(
      `CREATE TABLE coded (i INTEGER, n BIGINT, s TEXT COMPRESSION "${format}"); INSERT INTO coded ${VARIED}`,
    );
    const values = `length(s), octet_length(s), left(s, 9), substring(s, 3, 2), s LIKE 'пог%', upper(s), strpos(s, 'a'),
      coalesce(try_cast(right(s, 2) AS INTEGER), -1)::text, n::text`;
    const rows = await rowsOf(db, `SELECT ${values} FROM coded ORDER BY i`);
    const plain = await db.query(`SELECT ${values} FROM (${VARIED}) v(i, n, s) ORDER BY i`, [], {
      mode: 'interpreted',
      exact: true,
    });
    expect(rows).toEqual(plain.rows());
  });

testInBothModes('every character changes its case as in JavaScript, but stays one character', async (db) => {
  const points = Array.from({ length: 0x20000 }, (_, at) => at).filter((at) => at < 0xd800 || at > 0xdfff);
  const characters = points.map((point) => String.fromCodePoint(point));
  const text = characters.join('');
  const small = characters.map((each) => [...each.toLowerCase()][0]);
  const capital = characters.map((each) => (each.toUpperCase().length === each.length ? each.toUpperCase() : each));
  // The prefix moves the characters across the ends of vectors.
  const sql = `SELECT lower(x), upper(x) FROM (SELECT repeat('-', i::int) || $1 AS x, i FROM generate_series(0, 1) g(i)) t ORDER BY i`;
  for (const [at, [lower, upper]] of (await rowsOf(db, sql, [text])).entries()) {
    expect(lower === '-'.repeat(at) + small.join('')).toBe(true);
    expect(upper === '-'.repeat(at) + capital.join('')).toBe(true);
  }
});
