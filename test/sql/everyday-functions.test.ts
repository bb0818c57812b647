import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../support/modes.ts';
import { oracleSuite } from '../support/oracle.ts';
import { sqlSuite } from '../support/sql-suite.ts';

const TABLE = `CREATE TABLE t AS SELECT i::INT AS i, (i % 5)::INT AS g, nullif(i * i % 13, 4)::INT AS n,
  (i * 37 % 101 - 50)::FLOAT8 / 8 AS x, nullif(substr('the thin sinter sniter winters', (i % 17 + 1)::INT, (i % 9)::INT), 'r') AS s,
  substr('inter the wins nets', (i % 7 + 1)::INT, (i % 8 + 1)::INT) AS u,
  TIMESTAMP '1968-11-30 22:10:05.25' + i * i * INTERVAL '101 hours 7 seconds' AS ts FROM generate_series(1, 120) v(i)`;

const each = (calls: string): string => `SELECT i, ${calls} FROM t`;

oracleSuite('everyday scalar functions', 'duckdb', TABLE, [
  each('even(x), round_even(x, 2), fdiv(x, 3), fmod(x, 3), asinh(x), bit_count(n - 6), nextafter(x, 1), xor(i, n)'),
  each('gamma(abs(x) + 0.3), lgamma(i * 1.7), gamma(x + 0.01), isfinite(x), isinf(ts)'),
  each(
    "sha1(s), sha256(s || 'é'), sha256(repeat('x', i)), sha1(repeat('x', i + 100)), hex(s), bin(i), to_base(i, 36, 3)",
  ),
  each('levenshtein(s, u), damerau_levenshtein(s, u), jaro_similarity(s, u), jaro_winkler_similarity(s, u, 0.6)'),
  each(
    "jaccard(u, 'sinter'), hamming(u, reverse(u)), unicode(s), bit_length(s), url_encode(s || '/é'), base64(encode(s))",
  ),
  each("printf('%5d|%-6s|%08.3f|%e|%g|%x|%+d|%.2s|%,d|%.0f', i, s, x, x, x * 1e5, i, n, u, i * 99991, x * 4)"),
  each('bar(x, -5, 5, 7), format_bytes(i::BIGINT * i * i * i * i), formatReadableDecimalSize(i * 99991)'),
  each(
    'epoch_ms(ts), epoch_us(ts), epoch_ms(i * 9999999::BIGINT), isodow(ts), yearweek(ts), second(ts), millisecond(ts)',
  ),
  each("julian(ts), century(ts), ts + to_days(i), ts + to_months(n), date_sub('month', DATE '2000-01-31', ts)"),
  each("date_part(CASE g WHEN 0 THEN 'dayofyear' WHEN 1 THEN 'hours' WHEN 2 THEN 'year' END, ts)::INT"),
  each("date_trunc(CASE g WHEN 0 THEN 'week' WHEN 1 THEN 'hour' END, ts), date_sub('week', ts, DATE '2001-01-01')"),
  ...["INTERVAL '5 hours'", "INTERVAL '1 week'", "INTERVAL '5 months'", 'if(g < 2, to_days(g + 1), to_months(g))'].map(
    (width) =>
      each(`time_bucket(${width}, ts), time_bucket(${width}, ts::DATE), time_bucket(${width}, ts, INTERVAL '2 days'),
        time_bucket(${width}, ts, TIMESTAMP '1990-03-04 05:06')`),
  ),
  `SELECT parse_filename(p), parse_filename(p, true), parse_dirname(p), parse_dirpath(p), parse_filename(p, 'backslash')
   FROM (VALUES ('a/b/c.tar.gz'), ('/a'), ('/'), ('a'), ('a/b/'), ('c:\\x\\y.csv'), ('')) v(p)`,
  each("strftime(ts, '%w %U %W %c %x %X %h'), strftime('%j', ts), try_strptime(i || '/' || n, ['%d/%m', '%j/%y'])"),
  each(['%Y-%U-%w', '%Y-%W-%w', '%G-%V-%u'].map((codes) => `strptime(strftime(ts, '${codes}'), '${codes}')`).join()),
  "SELECT * FROM range(DATE '1990-01-01', DATE '1990-04-01', INTERVAL '1 month'), range(DATE '1990-01-03', DATE '1990-01-01', INTERVAL '-1 day') b",
  each(
    "date_part(['year', 'dow', 'second'], ts)::TEXT, nanosecond(ts), regexp_escape(s || '.[a]_'), parse_path('/a//' || u)::TEXT",
  ),
  each("printf('%s: %d of %s', s, n, u), printf('%d%%', i)"),
  each('try(10 / (n - 3)), try(s::INT)'),
]);

oracleSuite('everyday aggregates', 'duckdb', TABLE, [
  'SELECT g, first(n ORDER BY x, i), last(s ORDER BY n DESC NULLS LAST, i), any_value(n ORDER BY s, i) FROM t GROUP BY g',
  'SELECT first(n ORDER BY i) FILTER (WHERE i > 1), last(ts ORDER BY i) FILTER (WHERE i < 0), first(NULL) FROM t',
  'SELECT g, arg_min_null(n, i), arg_max_null(s, i), arg_max_nulls_last(i, nullif(i, 120)) FROM t GROUP BY ROLLUP (g)',
  'SELECT n, product(x), bit_xor(i), fsum(x), favg(x), geomean(i), wavg(x, n + 1), sem(x), sum(x > 0) FROM t GROUP BY n',
  'SELECT product(x), bit_xor(i), fsum(x), sum(x > 0), avg(ts), approx_count_distinct(g) FROM t WHERE i < 0',
  "SELECT g, date_trunc('second', avg(ts)), approx_count_distinct(i % 2) FROM t GROUP BY g",
  each('first(n) OVER w, last(n) OVER w, product(n) OVER w').concat(' WINDOW w AS (ORDER BY i ROWS 3 PRECEDING)'),
]);

sqlSuite('everyday functions', TABLE, ({ gives, fails }) => {
  gives("SELECT strftime(TIMESTAMP '2024-01-01 00:00:00.025', '%n')", [['025000000']]);
  gives('SELECT fsum(v) FROM (VALUES (1e16::FLOAT8), (1), (1), (-1e16)) s(v)', [[2]]);
  gives("SELECT fsum(v) FROM (VALUES ('Infinity'::FLOAT8), (1)) s(v)", [[Infinity]]);
  gives(
    "SELECT levenshtein('é€😀', 'e€'), sha1('\\xff00'::BLOB) = sha1(unhex('ff00')), left(sha1('\\xc3a9'::BLOB), 9) = left(sha1('é'), 9)",
    [[2, true, true]],
  );
  gives(
    "SELECT hash(1) = hash(1::BIGINT), hash(0) = hash(NULL::INT), hash('') = hash(NULL), hash(0::FLOAT8) = hash('-0'::FLOAT8)",
    [[true, false, false, true]],
  );
  gives('SELECT count(DISTINCT hash(s)) - count(DISTINCT s), count(DISTINCT hash(i, s)) FROM t', [[1, 120]]);
  gives("SELECT time_bucket('1 day', TIMESTAMPTZ '2024-03-31 12:00Z', 'Europe/Paris')", [['2024-03-30 23:00:00']]);
  fails("SELECT time_bucket('1 month 1 day', ts) FROM t", 'INVALID_ARGUMENT', 'either months or days');
  fails('SELECT date_part(u, ts) FROM t', 'INVALID_ARGUMENT', 'has no part');
  fails("SELECT printf('%d', 'a')", 'INVALID_ARGUMENT', 'cannot write a VARCHAR as %d');
  fails("SELECT printf('%d %d', 1)", 'INVALID_ARGUMENT', 'no argument 2');
  fails('SELECT levenshtein(repeat(u, 9000), repeat(u, 9000)) FROM t', 'LIMIT_EXCEEDED', 'pairs of characters');
  fails("SELECT CASE WHEN i = 7 THEN error('seven') ELSE i END FROM t", 'INVALID_VALUE', 'seven');
});

testInBothModes('a seed repeats the random numbers', async (db) => {
  const draw = async (seed: number) => {
    await db.query('SELECT setseed($1)', [seed]);
    return rowsOf(db, 'SELECT random() FROM range(3)');
  };
  const first = await draw(0.25);
  expect(await draw(0.5)).not.toEqual(first);
  expect(await draw(0.25)).toEqual(first);
});

testInBothModes("version() gives the package's", async (db) => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await rowsOf(db, 'SELECT version()')).toEqual([[`Sinter ${version}`]]);
});
