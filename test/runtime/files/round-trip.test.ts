import { readFile } from 'node:fs/promises';
import { tableFromIPC } from 'apache-arrow';
import { expect, test } from 'vitest';
import { DuckDb } from '../../../bench/duckdb.ts';
import { answerOf } from '../../../ssb/answer.ts';
import { type Place, withFiles } from './reading.ts';

const COLUMNS = `id INTEGER, flag BOOLEAN, tiny TINYINT, small SMALLINT, big BIGINT, money DECIMAL(9,2), wide DECIMAL(30,3),
  single REAL, twice DOUBLE PRECISION, words VARCHAR, bytes BLOB, day DATE, clock TIME, moment TIMESTAMP, instant TIMESTAMPTZ, span INTERVAL`;

const ROWS = `
  (1, true, -128, -32768, -9223372036854775808, -0.05, -41.125, 0.1, 'NaN', e'a,"b"\\n😀', '\\x00ff', '0001-01-01', '00:00:00.000001', '1969-12-31 23:59:58.250', '2020-01-01 00:00+02', '1 mon 2 days 3.5 sec'),
  (2, false, 127, 32767, 9223372036854775807, 1234567.89, 900719925474099.301, '-Infinity', 1e300, '', '', '9999-12-31', '23:59:59', '9999-12-31 23:59:59.999999', '1900-01-01', '0'),
  (3, ${Array(15).fill('NULL')})`;

async function fill({ query }: Place): Promise<void> {
  await query(`CREATE TABLE t (${COLUMNS})`);
  await query(`INSERT INTO t VALUES ${ROWS}`);
}

const NAMES = ['t.csv', 't.tsv.gz', 't.json', 't.jsonl', 't.parquet', 't.parquet.gz', 't.arrow', 't.arrows'];

test.for(NAMES)('every type comes back from %s', (name) =>
  withFiles({}, async (place) => {
    const { query } = place;
    await fill(place);
    expect((await query(`COPY t TO '~/${name}'`)).affectedRows).toBe(3);
    await query(`CREATE TABLE back (${COLUMNS})`);
    await query(`COPY back FROM '~/${name}'`);
    expect((await query('SELECT * FROM back')).rows()).toEqual((await query('SELECT * FROM t')).rows());
  }),
);

test.for(NAMES)('the sign of zero, many rows and no rows come back from %s', (name) =>
  withFiles({}, async ({ db, query }) => {
    const x = Float64Array.from({ length: name === 't.parquet' ? 140_000 : 3000 }, (_, i) => (i % 3 === 1 ? -0 : 0));
    await db.insert('t', { x });
    await query(`COPY t TO '~/${name}'`);
    const back = (await query(`SELECT x FROM '~/${name}'`)).column('x');
    expect([back.length, back.every((value, i) => Object.is(value, x[i]))]).toEqual([x.length, true]);
    await query(`COPY (SELECT x FROM t WHERE x > 1) TO '~/${name}'`);
    expect((await query(`COPY t FROM '~/${name}'`)).affectedRows).toBe(0);
  }),
);

test.for(['csv', 'json', 'parquet'])('DuckDB reads the same values from %s', (format) =>
  withFiles({}, async (place) => {
    const { query, folder } = place;
    await fill(place);
    // In text, the two spell a BLOB differently.
    const list = `id, flag, tiny, small, big, money, wide, twice, words, day, clock, moment${format === 'parquet' ? ', bytes' : ''}`;
    await query(`COPY t TO '~/t.${format}'`);
    const types = `{${COLUMNS.split(/,\s+/).map((column) => column.replace(/(\w+) (.*)/, "$1: '$2'").replace('BLOB', 'VARCHAR'))}}`;
    const options = {
      csv: `, columns = ${types}, allow_quoted_nulls = false`,
      json: `, columns = ${types}`,
      parquet: '',
    }[format];
    const duckdb = await DuckDb.open();
    const wanted = format === 'json' ? list.replace(', wide', '') : list;
    const answer = await duckdb.answer(`SELECT ${wanted} FROM read_${format}('${folder}/t.${format}'${options})`);
    await duckdb.close();
    expect(answer).toEqual(answerOf(await query(`SELECT ${wanted} FROM t`)));
  }),
);

test('apache-arrow opens results and files, and its tables can be inserted', () =>
  withFiles({}, async (place) => {
    const { db, query, folder } = place;
    await fill(place);
    await query("COPY t TO '~/t.arrow'");
    const result = await query('SELECT * FROM t');
    for (const [i, bytes] of [result.toArrow(), await readFile(`${folder}/t.arrow`)].entries()) {
      const table = tableFromIPC(bytes);
      expect([...(table.getChild('big') ?? [])]).toEqual([-(2n ** 63n), 2n ** 63n - 1n, null]);
      expect([...(table.getChild('words') ?? [])]).toEqual(['a,"b"\n😀', '', null]);
      expect(table.getChild('moment')?.get(0)).toBe(-1750);
      await db.insert(`whole${i}`, table);
      await db.insert(`part${i}`, table.slice(1));
      expect((await query(`SELECT * FROM whole${i}`)).rows()).toEqual(result.rows());
      expect((await query(`SELECT * FROM part${i}`)).rows()).toEqual(result.rows().slice(1));
    }
    expect(tableFromIPC((await query('SELECT id FROM t WHERE id < 0')).toArrow()).schema.names).toEqual(['id']);
  }));
