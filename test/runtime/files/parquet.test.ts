import { readFile, writeFile } from 'node:fs/promises';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { DuckDb } from '../../../bench/duckdb.ts';
import { linesOf, type Place, withFiles } from './reading.ts';

async function writeWithDuckDb({ folder }: Place, name: string, select: string, options = ''): Promise<void> {
  const duckdb = await DuckDb.open();
  await duckdb.exec(`COPY (${select}) TO '${folder}/${name}' (FORMAT parquet${options})`);
  await duckdb.close();
}

test.for<[string, string[]]>([
  [
    'unnest([-41.125, 900719925474099.301]::DECIMAL(30,3)[]) AS x',
    ['x DECIMAL(30,3)', '-41.125', '900719925474099.301'],
  ],
  [
    '4100000000::UINTEGER AS a, 18000000000000000000::UBIGINT AS b, 200::UTINYINT AS c',
    ['a BIGINT, b DECIMAL(20,0), c SMALLINT', '4100000000|18000000000000000000|200'],
  ],
  [
    "'1969-12-31 23:59:58.250'::TIMESTAMP_MS AS a, '1969-12-31 23:59:58.250'::TIMESTAMP_NS AS b",
    ['a TIMESTAMP, b TIMESTAMP', '1969-12-31 23:59:58.25|1969-12-31 23:59:58.25'],
  ],
  ["'0e984725-c51c-4bf4-9960-e1c80e27aba0'::UUID AS u", ['u VARCHAR', '0e984725-c51c-4bf4-9960-e1c80e27aba0']],
  [
    "[{'d': DATE '2020-01-02', 'n': 900719925474099.301}, NULL] AS l, MAP {1: ['a']} AS m, NULL::INT[] AS z, 7 AS k",
    [
      'l VARCHAR, m VARCHAR, z VARCHAR, k INTEGER',
      '[{"d":"2020-01-02","n":900719925474099.301},null]|{"1":["a"]}|null|7',
    ],
  ],
])('%s', ([list, lines]) =>
  withFiles({}, async (place) => {
    await writeWithDuckDb(place, 't.parquet', `SELECT ${list}`, ', COMPRESSION zstd');
    expect(linesOf(await place.query("SELECT * FROM '~/t.parquet'"))).toEqual(lines);
  }),
);

test.for([true, false])('NaN is found whatever the statistics say (written: %s)', async (statistics) => {
  const bytes = new Uint8Array(
    parquetWriteBuffer({ columnData: [{ name: 'x', data: [6.5, Number.NaN], type: 'DOUBLE' }], statistics }),
  );
  await withFiles({ 't.parquet': bytes }, async ({ query }) => {
    for (const test of ['x <> 6.5', 'x > 7', "x = 'NaN'", "x IN (1, 'NaN')", '7 <= x']) {
      expect((await query(`SELECT x FROM '~/t.parquet' WHERE ${test}`)).rows(), test).toEqual([[Number.NaN]]);
    }
  });
});

const SORTED = `SELECT i, i::DECIMAL(18,3) / 1 AS f, (i * 0.001)::DECIMAL(18,3) AS d, 'k' || lpad(i::VARCHAR, 5, '0') AS s,
  DATE '2000-01-01' + i::INT AS day, CASE WHEN i >= 4096 THEN i END AS n FROM range(8192) t(i)`;

test('skipping row groups changes no answer', () =>
  withFiles({}, async (place) => {
    await writeWithDuckDb(place, 't.parquet', SORTED, ', ROW_GROUP_SIZE 2048');
    await place.query("CREATE TABLE t AS SELECT * FROM '~/t.parquet'");
    const bounds = { i: '2048', f: '2047', d: '2.047', s: "'k04096'", day: "DATE '2000-01-01' + 2047", n: '4096' };
    const comparisons = Object.entries(bounds).flatMap(([name, bound]) =>
      ['<', '<=', '=', '<>', '>=', '>'].map((operator) => `${name} ${operator} ${bound}`),
    );
    for (const test of [
      ...comparisons,
      'n IS NULL',
      'n IS NOT NULL',
      'i < 5 OR n > 8000',
      'i IN (1, 8191)',
      'n IS DISTINCT FROM 5000',
    ]) {
      const from = async (table: string) =>
        (await place.query(`SELECT count(*), sum(i) FROM ${table} WHERE ${test}`)).rows();
      expect(await from("'~/t.parquet'"), test).toEqual(await from('t'));
    }
  }));

test('only the columns and row groups that a query needs are read', () =>
  withFiles({}, async (place) => {
    const { db, folder } = place;
    await writeWithDuckDb(place, 't.parquet', SORTED, ', ROW_GROUP_SIZE 2048');
    const chunksRead = async (sql: string) => {
      let reads = 0;
      await db.query(sql.replaceAll('FILE', `'${folder}/t.parquet'`), [], { onProgress: () => reads++ });
      return reads;
    };
    expect(await chunksRead('SELECT count(*) FROM FILE')).toBe(0);
    expect(await chunksRead('SELECT max(s) FROM (SELECT * FROM FILE) t')).toBe(4);
    expect(await chunksRead('SELECT s FROM FILE WHERE i BETWEEN 2048 AND 3000')).toBe(2);
    expect(await chunksRead('SELECT i + 1 FROM FILE LIMIT 5')).toBe(1);
    expect(await chunksRead('SELECT i FROM FILE WHERE i < 5 UNION ALL SELECT i FROM FILE WHERE i > 8000')).toBe(2);
  }));

test('files with different columns and types are read as one', () =>
  withFiles({}, async (place) => {
    await writeWithDuckDb(place, 'a.parquet', "SELECT 1 AS k, 'x' AS v");
    await writeWithDuckDb(place, 'b.parquet', 'SELECT 2.5 AS K');
    expect(linesOf(await place.query("SELECT * FROM '~/*.parquet'"))).toEqual([
      'k DECIMAL(11,1), v VARCHAR',
      '1.0|x',
      '2.5|null',
    ]);
    expect((await place.query("SELECT k FROM '~/*.parquet' WHERE k = 1")).rows()).toEqual([['1.0']]);
  }));

test('a file that is cut short is reported', () =>
  withFiles({}, async (place) => {
    const path = `${place.folder}/t.parquet`;
    await writeWithDuckDb(place, 't.parquet', SORTED);
    await writeFile(path, (await readFile(path)).subarray(0, 5000));
    await expect(place.query("SELECT * FROM '~/t.parquet'")).rejects.toMatchObject({ code: 'INVALID_FILE' });
  }));

test('statements that pick columns load them in their order, and keep to the constraints', () =>
  withFiles({}, async (place) => {
    const { db, folder } = place;
    await writeWithDuckDb(place, 't.parquet', "SELECT i AS n, nullif('s' || i % 2, 's0') AS s FROM range(3) t(i)");
    const file = `'${folder}/t.parquet'`;
    await db.exec(
      `CREATE TABLE a AS SELECT s, n, n AS m FROM ${file}; INSERT INTO a (m, s, n) SELECT n, s, n FROM ${file}`,
    );
    const rows = await db.query('SELECT count(*), count(s), sum(n + m), max(s) FROM a');
    expect(linesOf(rows)[1]).toBe('6|2|12|s1');
    await db.exec('CREATE TABLE b (n BIGINT PRIMARY KEY, s VARCHAR); CREATE TABLE c (n BIGINT, s VARCHAR NOT NULL)');
    await db.exec(`INSERT INTO b SELECT * FROM ${file}`);
    for (const table of ['b', 'c']) {
      const insert = db.exec(`INSERT INTO ${table} SELECT * FROM ${file}`);
      await expect(insert).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
    }
    expect(linesOf(await db.query('SELECT count(*) FROM (TABLE b UNION ALL TABLE c)'))[1]).toBe('3');
  }));
