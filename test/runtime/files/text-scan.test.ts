import { readFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test, vi } from 'vitest';
import { WorkerSlot } from '../../../runtime/execution/threads/worker-slot.ts';
import { Random } from '../../../ssb/generator/random.ts';
import { handingOver } from '../../support/handover.ts';
import { MODES } from '../../support/modes.ts';
import { type Contents, linesOf, type Place, withFiles } from './reading.ts';

/** Makes splits of 8 KiB, so that files of over 16 KiB are scanned in place. */
const IN_PLACE = 'SET morsel_rows = 128';

const lines = (count: number, line: (row: number) => string): string =>
  Array.from({ length: count }, (_, row) => `${line(row)}\n`).join('');

const outcomeOf = ({ query }: Place, sql: string) =>
  query(sql).then(
    (result) => [...linesOf(result), ...result.notices.toSorted()],
    ({ code, message }) => [code, message],
  );

/** Expects of a scan in place the types, rows, notices and errors of a load, and returns them. */
function asLoaded(files: Record<string, Contents>, queries: readonly string[], mode = 'interpreted') {
  return withFiles(files, async (place) => {
    await place.db.exec(`SET mode = ${mode}; SET threads = 2`);
    const outcomes: string[][] = [];
    for (const sql of queries) outcomes.push(await outcomeOf(place, sql));
    await place.db.exec(IN_PLACE);
    for (const [at, sql] of queries.entries()) expect(await outcomeOf(place, sql), sql).toEqual(outcomes[at]);
    return outcomes;
  });
}

const random = new Random(16, 0);
const NOTES = ['plain', '', 'a, b', 'two\nlines', '1,2,3\n4,5,6\n', 'say "hi"', 'naïve', '{"id":1},\n{"id":2}'];
const ROWS = Array.from({ length: 2500 }, (_, id) => ({
  id,
  amount: id % 7 === 3 ? null : random.between(-99_999, 99_999) / 4,
  note: random.pick(NOTES),
  day: `2021-03-${10 + (id % 19)}`,
}));
const CSV = `id,amount,note,day\n${lines(ROWS.length, (row) => {
  const { id, amount, note, day } = ROWS[row];
  return `${id},${amount ?? ''},"${note.replaceAll('"', '""')}",${day}`;
})}`;
const JSON_LINES = lines(ROWS.length, (row) => JSON.stringify(ROWS[row]));

describe.for(MODES)('%s', (mode) => {
  test('the answers are those of DuckDB', async () => {
    const files = {
      'k=1/a.csv': CSV,
      'k=2/a.csv': CSV.trimEnd(),
      'a.csv.gz': gzipSync(CSV),
      'a.jsonl': JSON_LINES,
      'a.json': JSON.stringify(ROWS, null, 1),
    };
    const duck = await (await DuckDBInstance.create()).connect();
    await withFiles(files, async ({ db, folder }) => {
      await db.exec(`${IN_PLACE}; SET mode = ${mode}; SET threads = 2`);
      const [glob, gzipped] = ['*/a.csv', 'a.csv.gz'].map(
        (path) => `read_csv('${folder}/${path}', allow_quoted_nulls = false)`,
      );
      const sums = (from: string, key: string) =>
        `SELECT ${key}, count(*), count(amount), sum(amount), sum(id), max(day)::VARCHAR FROM ${from} GROUP BY 1 ORDER BY 1`;
      for (const sql of [
        ...[gzipped, `'${folder}/a.jsonl'`, `'${folder}/a.json'`].map((from) => sums(from, 'note')),
        sums(`${glob} WHERE id > 1200`, 'k'),
        `SELECT count(*) FROM ${glob}`,
      ]) {
        const expected = (await duck.runAndReadAll(sql)).getRows();
        expect((await db.query(sql)).rows().map(String), sql).toEqual(expected.map(String));
      }
    });
    duck.closeSync();
  });

  test('a late value changes the type, and not the answer', async () => {
    const csv = `n,code,late\n${lines(9000, (row) => `${row},${row % 50},`)}1.5,007,4\n`;
    const [sums] = await asLoaded(
      { 'a.csv': csv },
      [
        `SELECT sum(n), min(code) FROM '~/a.csv' WHERE code::INT = 7`,
        `SELECT sum(late) FROM '~/a.csv'`,
        `SELECT count(*) FROM '~/a.csv' WHERE n = 1.5`,
        `SELECT n FROM '~/a.csv' WHERE n / 2 = 0.5 LIMIT 1`,
      ],
      mode,
    );
    expect(sums[1]).toBe('806761.5|007');
  });
});

test('a type counts even where no row is needed, or where it makes the query fail', () =>
  asLoaded({ 'a.csv': `n,m\n${lines(9000, (row) => `${row + 1},${row}`)}1.5,x\n` }, [
    `SELECT DISTINCT typeof(n) FROM (SELECT * FROM '~/a.csv')`,
    `SELECT * FROM '~/a.csv' WHERE false`,
    `DESCRIBE SELECT * FROM '~/a.csv'`,
    `SELECT max(n * 9000000000000000000) FROM '~/a.csv'`,
    `SELECT count(*) FROM '~/a.csv' WHERE m = 'x'`,
    `SELECT sum(m) FROM '~/a.csv'`,
    `SELECT count(*) FROM '~/a.csv' a JOIN '~/a.csv' b USING (n)`,
  ]));

test('what only the end of a file shows is still found', async () => {
  const filler = lines(6000, (row) => `${row},03/04/2021,1/1/2021`);
  const files = {
    'order.csv': `n,d,e\n${filler}1,03/04/2021,4/25/2021\n`,
    'open.csv': `n,d,e\n${filler}`,
    'latin.csv': Buffer.from(`n,d,e\n${filler},,\n1,é,2\n`, 'latin1'),
    'short.csv': `n,d,e\n${filler}"a\nb",c,d\n${filler}1,2\n`,
    'one.csv': `n\n${lines(30_000, (row) => (row % 3 === 1 ? '' : `${row}`))}\n\n`,
    'keys.jsonl': `${JSON_LINES}{"ID":5,"more":true}\n${JSON_LINES}{"ID":6}\n`,
    'nested.jsonl': `${lines(900, (n) => JSON.stringify({ a: n % 5 ? { b: [n, '}"]', {}] } : n % 2 ? [] : null, n }))}{"a":[\n],"n":}`,
    'cut.jsonl': `${JSON_LINES}{"id":}\n`,
    'parts/a.csv': `n,d,e\n${filler}`,
    'parts/b.csv': 'f,n\n1,2.5\n',
  };
  const outcomes = await asLoaded(files, [
    `SELECT max(d) FROM (SELECT * FROM '~/order.csv')`,
    `SELECT max(d) FROM '~/open.csv'`,
    `SELECT max(d), count(*) FROM '~/latin.csv'`,
    `SELECT count(*) FROM '~/short.csv'`,
    `SELECT count(*), count(e) FROM read_csv('~/short.csv', null_padding = true)`,
    `SELECT count(*) FROM read_csv('~/short.csv', ignore_errors = true)`,
    `SELECT count(*), count(n) FROM '~/one.csv'`,
    `SELECT * FROM '~/keys.jsonl' WHERE id IS NULL`,
    `SELECT count(more) FROM '~/keys.jsonl'`,
    `SELECT count(*) FROM '~/cut.jsonl'`,
    `SELECT sum(n), sum(f), count(DISTINCT filename) FROM '~/parts/*.csv'`,
    `SELECT sum(n) FROM '~/nested.jsonl'`,
    `SELECT sum(n), count(a), max(a) FROM read_json('~/nested.jsonl', ignore_errors = true)`,
  ]);
  expect(outcomes[11][1]).toContain('line 902');
  expect(outcomes[12][1]).toBe('404550|810|{"b":[99,"}\\"]",{}]}');
  expect(outcomes[3][1]).toContain('line 12004');
  expect(outcomes[7].slice(1)).toEqual(['null|null|null|null|5|true', 'null|null|null|null|6|null']);
});

test('streams and writes know their types before their first row', () =>
  withFiles({ 'a.csv': `n\n${lines(20_000, String)}0.5\n` }, async ({ db, folder, query }) => {
    await db.exec(IN_PLACE);
    const types = new Set<string>();
    for await (const { columns } of db.stream(`SELECT n FROM '${folder}/a.csv'`)) types.add(columns[0].type);
    expect([...types]).toEqual(['DOUBLE']);
    await query(`COPY (SELECT n / 2 AS half FROM '~/a.csv' LIMIT 2) TO '~/out.csv'`);
    expect(await readFile(`${folder}/out.csv`, 'utf8')).toMatch(/\n0\.5\n$/);
    await query(`CREATE TABLE t AS SELECT * FROM '~/a.csv' WHERE n < 1`);
    expect(linesOf(await query('SELECT * FROM t'))).toEqual(['n DOUBLE', '0', '0.5']);
  }));

test('a plain LIMIT reads only the start of a file, and says so', () =>
  withFiles({ 'a.csv': `n\n${lines(20_000, String)}0.5\n${lines(90_000, String)}"\n` }, async ({ db, query }) => {
    await db.exec(IN_PLACE);
    const few = await query(`SELECT * FROM '~/a.csv' LIMIT 2`);
    expect(linesOf(few)).toEqual(['n BIGINT', '0', '1']);
    expect(few.notices).toEqual([expect.stringMatching(/types come from the first \d+ rows/)]);
    expect(linesOf(await query(`SELECT * FROM '~/a.csv' LIMIT 2 OFFSET 19999`))).toEqual(['n DOUBLE', '19999', '0.5']);
  }));

test('the memory follows the splits, and not the file', () =>
  withFiles(
    { 'a.csv': `n,text\n${lines(60_000, (row) => `${row},${(row * 2654435761).toString(36)}${Math.sin(row)}`)}` },
    async ({ db, query }) => {
      await db.exec(`${IN_PLACE}; SET spill = never`);
      expect(linesOf(await query(`SELECT count(text), sum(n) FROM '~/a.csv'`))[1]).toBe('60000|1799970000');
    },
    { memoryLimit: 2 ** 19, mode: 'interpreted' },
  ));

test('compiled code goes on where the interpreter has stopped', () =>
  withFiles({ 'a.csv': CSV, 'b.csv': CSV }, async ({ db, query }) => {
    await db.exec(`${IN_PLACE}; SET threads = 1`);
    // A scan that waits for its file does not wait for the compiler.
    await db.query('SELECT 1', [], { mode: 'compiled' });
    const sum = () => query(`SELECT count(*), sum(id) FROM '~/*.csv'`);
    const [, chances] = await handingOver(Infinity, sum);
    for (const share of [0.1, 0.25, 0.5, 0.8]) {
      const [result] = await handingOver(Math.floor(share * chances), sum);
      expect([result.stats.mode, linesOf(result)[1]]).toEqual(['compiled', '5000|6247500']);
    }
  }));

test('workers read splits', () =>
  withFiles({ 'a.csv': CSV, 'a.json': JSON.stringify(ROWS) }, async ({ db, query }) => {
    await db.exec(`${IN_PLACE}; SET threads = 2; SET mode = interpreted`);
    const run = vi.spyOn(WorkerSlot.prototype, 'run');
    for (const file of ['a.csv', 'a.json']) {
      run.mockClear();
      while (!run.mock.settledResults.some(({ value }) => value?.output?.groups.length > 0)) {
        const rows = (await query(`SELECT id, note FROM '~/${file}'`)).rows();
        expect(rows.join()).toBe(ROWS.map(({ id, note }) => [id, note]).join());
      }
    }
    run.mockRestore();
  }));
