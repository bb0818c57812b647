import { readFile } from 'node:fs/promises';
import { tableFromIPC } from 'apache-arrow';
import { expect, test } from 'vitest';
import { DuckDb } from '../../../bench/duckdb.ts';
import { TYPE_KINDS } from '../../../ir/types.ts';
import { answerOf } from '../../../ssb/answer.ts';
import { type Place, withFiles } from './reading.ts';

const COLUMNS = `id INTEGER, flag BOOLEAN, tiny TINYINT, small SMALLINT, big BIGINT, money DECIMAL(9,2), wide DECIMAL(30,3),
  single REAL, twice DOUBLE PRECISION, words VARCHAR, bytes BLOB, day DATE, clock TIME, moment TIMESTAMP, instant TIMESTAMPTZ, span INTERVAL,
  key UUID, doc JSON, bin JSONB`;

const ROWS = `
  (1, true, -128, -32768, -9223372036854775808, -0.05, -41.125, 0.1, 'NaN', e'a,"b"\\n😀', '\\x00ff', '0001-01-01', '00:00:00.000001', '1969-12-31 23:59:58.250', '2020-01-01 00:00+02', '1 mon 2 days 3.5 sec', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"a":[1,"x,y"]}', '"s"'),
  (2, false, 127, 32767, 9223372036854775807, 1234567.89, 900719925474099.301, '-Infinity', 1e300, '', '', '9999-12-31', '23:59:59', '9999-12-31 23:59:59.999999', '1900-01-01', '0', '00000000-0000-0000-0000-0000000000ff', '7', '{"b": 1, "a": []}'),
  (3, ${Array(18).fill('NULL')})`;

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

test.for(['t.parquet', 't.arrow'])('every kind of type keeps its name in %s', (name) =>
  withFiles({}, async (place) => {
    await fill(place);
    await place.query(`COPY t TO '~/${name}'`);
    const { columns } = await place.query(`SELECT * FROM '~/${name}'`);
    expect(columns).toEqual((await place.query('SELECT * FROM t')).columns);
    expect(new Set(columns.map(({ type }) => type.replace(/\(.*/, '').toLowerCase()))).toEqual(new Set(TYPE_KINDS));
  }),
);

test("other programs' UUIDs arrive as text or bytes, which a UUID column takes and matches", () =>
  withFiles({}, async (place) => {
    const { db, query, folder } = place;
    await fill(place);
    await query("COPY (SELECT key FROM t) TO '~/own.parquet'");
    const duckdb = await DuckDb.open();
    await duckdb.exec(`COPY (FROM '${folder}/own.parquet') TO '${folder}/other.parquet'`);
    const found = await duckdb.answer(
      `SELECT typeof(key) FROM '${folder}/own.parquet' WHERE key > '${'8'.repeat(32)}'`,
    );
    await duckdb.close();
    expect(found).toEqual([['UUID']]);
    const arrow = tableFromIPC((await query('SELECT key FROM t')).toArrow());
    const { metadata } = arrow.schema.fields[0];
    expect(metadata.get('ARROW:extension:name')).toBe('arrow.uuid');
    metadata.delete('sinter:type');
    await db.insert('bytes', arrow);

    await query("CREATE TABLE texts AS FROM '~/other.parquet'");
    expect((await query('SELECT * FROM texts, bytes')).columns.map(({ type }) => type)).toEqual(['VARCHAR', 'BLOB']);
    await query('CREATE TABLE back (key UUID)');
    await query("COPY back FROM '~/other.parquet'");
    await db.insert('back', arrow);
    await query('INSERT INTO back SELECT * FROM texts');
    const joined = 'SELECT id FROM t JOIN back USING (key) JOIN texts USING (key) JOIN bytes USING (key) ORDER BY 1';
    expect((await query(joined)).column('id')).toEqual([1, 1, 1, 2, 2, 2]);
  }));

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
    const list = `id, flag, tiny, small, big, money, wide, twice, words, day, clock, moment, key${format === 'parquet' ? ', bytes' : ''}`;
    await query(`COPY t TO '~/t.${format}'`);
    const types = `{${COLUMNS.split(/,\s+/).map((column) => column.replace(/(\w+) (.*)/, "$1: '$2'").replace(/BLOB|JSONB/, 'VARCHAR'))}}`;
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
