import { expect } from 'vitest';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';
import { Postgres } from '../support/postgres.ts';

/** Its odd length puts the ends of chunks at every place in it, also inside the surrogate pair. */
const UNIT = "'aÉ😀 ,,,''b\\'";

const REWRITINGS = [
  "replace(x, ',,', '😀')",
  "translate(x, '😀aa,', 'z😎q')",
  'reverse(x)',
  "regexp_replace(x, '(a)|,*', '<\\1>', 'g')",
  "regexp_count(x, ',*', 3)",
  "regexp_instr(x, '😀', 2, 4000)",
  "split_part(x, ',,', 4000)",
  "split_part(x, ',,', -2)",
  "split_part(x, ',,', -90000)",
  "btrim(x, 'aÉ😀\\b''')",
  'left(x, -8)',
  'right(x, 8)',
  "lpad('a', 20001, x)",
  "overlay(x PLACING '😎' FROM 20000)",
  'quote_literal(x)',
  'octet_length(x)',
  "upper(replace(x, 'É', ''))",
  "initcap(replace(x, 'É', ''))",
  "encode(replace(x, '\\', '\\\\')::bytea, 'base64')",
  "decode(encode(replace(x, '\\', '\\134')::bytea, 'hex'), 'hex')",
  "(x || '   ')::varchar(50000)",
  "(SELECT string_agg(i::text, ',' ORDER BY i) FROM generate_series(1, 3000) s(i))",
];

testInBothModes('texts of many chunks and pieces come out as in PostgreSQL', async (db) => {
  const digests = REWRITINGS.map((each) => `md5((${each})::text)`);
  const sql = `SELECT ${digests} FROM (SELECT repeat(${UNIT}, n) AS x FROM (VALUES (1), (5000)) v(n)) t ORDER BY length(x)`;
  const postgres = await Postgres.open();
  const labelled = (rows: readonly (readonly unknown[])[]) =>
    rows.map((row) => row.map((cell, at) => [REWRITINGS[at], cell]));
  expect(labelled(await rowsOf(db, sql))).toEqual(labelled(await postgres.answer(sql)));
});

const HUGE = "repeat('x', 70000000) || repeat('x', 70000000)";

testInBothModes('a huge text gives a result, or is refused at a limit', async (db) => {
  expect(await rowsOf(db, `SELECT split_part(${HUGE}, 'x', 2)`)).toEqual([['']]);
  for (const call of [
    "replace($, 'x', 'y')",
    "translate($, 'x', 'y')",
    'reverse($)',
    "regexp_replace($, 'x', 'y', 'g')",
  ])
    await expectFailure(db, `SELECT ${call.replace('$', HUGE)}`, 'LIMIT_EXCEEDED', '100000000 characters');
});

testInBothModes('text that has to be parsed has a lower limit', async (db) => {
  const long = "repeat('9', 1000001)";
  for (const call of ["'a' LIKE $", "'a' ~ $", "'a' SIMILAR TO $", 'format($)', 'to_char(1, $)', 'to_char(now(), $)'])
    await expectFailure(db, `SELECT ${call.replace('$', long)}`, 'LIMIT_EXCEEDED', '1000000 characters');
  await expectFailure(db, `SELECT ${long}::bigint`, 'INVALID_VALUE');
  expect(await rowsOf(db, "SELECT (repeat(' ', 1000001) || '7')::int")).toEqual([[7]]);
});

testInBothModes("replaceAll on a long text gives what JavaScript's does", async (db) => {
  const signature = { args: ['VARCHAR', 'VARCHAR', 'VARCHAR'], returns: 'VARCHAR', inline: 'require' } as const;
  await db.defineFunction('all_of', signature, (text, search, template) => text.replaceAll(search, template));
  const text = `${'aaa-'.repeat(20_000)}end.`;
  for (const [search, template] of [
    ['aa', '$$&$&$1$'],
    ['', '<>$'],
    ['end', "$'$`"],
  ]) {
    const [[result]] = await rowsOf(db, 'SELECT all_of($1, $2, $3)', [text, search, template]);
    expect(result === text.replaceAll(search, template), template).toBe(true);
  }
});
