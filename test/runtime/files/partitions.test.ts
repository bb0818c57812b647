import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MODES } from '../../support/modes.ts';
import { Comparison } from '../../support/oracle.ts';
import { linesOf, withFiles } from './reading.ts';

describe('a partitioned folder that DuckDB wrote', () => {
  let [folder, comparison] = ['', undefined as unknown as Comparison];
  const at = (sql: string) => sql.replaceAll('~/', `${folder}/`);
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'sinter-test-'));
    comparison = await Comparison.open('duckdb');
    await comparison.oracle.exec(
      at(`CREATE TABLE sales AS SELECT i AS n, 'w' || i % 5 AS word, 2019 + i % 3 AS year,
            (['north', 'a/b c=é', NULL])[1 + i % 7 % 3] AS region, DATE '2024-01-01' + (i % 3)::INT AS day FROM range(300) s(i);
          COPY sales TO '~/parquet' (FORMAT parquet, PARTITION_BY (year, region, day));
          COPY sales TO '~/csv' (FORMAT csv, PARTITION_BY (year, region, day))`),
    );
    await comparison.exec('CREATE TABLE years AS SELECT 2020 AS y');
  });
  afterAll(() => Promise.all([comparison.close(), rm(folder, { recursive: true })]));

  test.for(['parquet', 'csv'])("gives DuckDB's rows from %s", async (format) => {
    const files = `'~/${format}/**/*.${format}'`;
    for (const sql of [
      `SELECT * FROM read_${format}(${files}, filename = true)`,
      `SELECT region, typeof(year), max(day), sum(n) FROM ${files} WHERE region LIKE 'a%' OR year = 2021 GROUP BY 1, 2`,
      `SELECT word, filename FROM ${files} f JOIN years ON y = f.year WHERE region IS NULL`,
      `SELECT count(*) FROM ${files} WHERE year = 1999`,
    ])
      await comparison.expectSame(at(sql));
    await comparison.exec(at(`CREATE TABLE ${format} AS SELECT * FROM ${files} WHERE year > 2019`));
    await comparison.expectSame(`SELECT * FROM ${format}`);
  });
});

test.for(['csv', 'jsonl', 'parquet', 'arrow'])('path columns fill queries and tables from %s', (format) =>
  withFiles({}, async ({ db, query, folder }) => {
    // The first file of CSV reaches into a second row group.
    const most = format === 'csv' ? 66_000 : 50;
    for (const [k, rows] of Object.entries({ a: most, b: 3, c: 1000 })) {
      await mkdir(`${folder}/k=${k}/j=${rows}`, { recursive: true });
      await query(`COPY (SELECT i FROM generate_series(1, ${rows}) s(i)) TO '~/k=${k}/j=${rows}/f.${format}'`);
    }
    const expected = [`a|${most}|${most}|${most}`, 'b|3|3|3', 'c|1000|1000|1000'];
    const totals = async (from: string) =>
      linesOf(await query(`SELECT k, j, count(*), max(i) FROM ${from} GROUP BY 1, 2 ORDER BY 1`)).slice(1);
    for (const settings of ['mode = interpreted', 'mode = compiled', 'operate_on_codes = off']) {
      await db.exec(`SET ${settings}`);
      expect(await totals("'~/'")).toEqual(expected);
    }
    expect(db.memoryUsage().tableBytes).toBe(0);
    await db.exec('CREATE TABLE t (k TEXT, i INT, j INT); CREATE TABLE u (i INT)');
    await query("COPY t FROM '~/*/*/*'");
    expect(await totals('t')).toEqual(expected);
    expect((await query("COPY u FROM '~/*/*/*'")).affectedRows).toBe(most + 1003);
    await db.exec('DROP TABLE t; DROP TABLE u');
    expect(db.memoryUsage().tableBytes).toBe(0);
  }),
);

const YEARS = { 'y=1/f.csv': 'n\n1\n', 'y=2/f.csv': 'n\n2\n', 'y=3/f.csv': 'PK\x03\x04 cannot be opened' };

test.for(MODES)('a file that filters rule out is not opened: %s', (mode) =>
  withFiles(
    YEARS,
    async ({ query }) => {
      await query('CREATE TABLE t AS SELECT 2 AS n');
      for (const sql of [
        "SELECT n FROM '~/' WHERE y = 2",
        "SELECT n FROM '~/' WHERE y % 2 = 0 AND n > 0",
        "SELECT n FROM '~/' WHERE (y = 1 AND n = 5) OR (y = 2 AND n = 2)",
        "SELECT n FROM read_file('~/', filename = 'f', hive_partitioning = false) WHERE f LIKE '%=2/%'",
        "WITH w AS (SELECT y + 1 AS z, max(n) AS n FROM '~/' GROUP BY 1) SELECT a.n FROM w a, w b WHERE a.z = 3 AND b.z = 2",
        "SELECT f.n FROM t LEFT JOIN '~/' f ON y < 3 AND f.n = t.n",
        "SELECT n FROM (SELECT * FROM '~/' UNION ALL SELECT 7, 7) u WHERE y = 2",
      ])
        expect((await query(sql)).rows().join(), sql).toBe('2');
      for (const sql of [
        "SELECT n FROM '~/' WHERE y = 2 OR n = 2",
        "SELECT n FROM (SELECT * FROM '~/' ORDER BY n DESC LIMIT 1) s WHERE y = 2",
        "SELECT r FROM (SELECT y, rank() OVER (ORDER BY n) AS r FROM '~/') s WHERE y = 2",
        "SELECT f.n FROM '~/' f LEFT JOIN t ON y = 2",
        "SELECT a.n FROM '~/' a, '~/' b WHERE a.y = 2",
        "SELECT n FROM read_file('~/', union_by_name = true) WHERE y = 2",
      ])
        await expect(query(sql), sql).rejects.toThrow('y=3/f.csv');
    },
    { mode },
  ),
);

test('what the first file lacks or gets wrong does not skip the others', () =>
  withFiles(
    { 'y=1/f.csv': 'n,d\n1,01/02/2020\n', 'y=2/f.csv': 'n,d\n2,25/02/2020\n', 'y=3/f.csv': 'n,m\n3,9\n' },
    async ({ query, folder }) => {
      const rows = async (sql: string) => (await query(sql)).rows().join(' ');
      await query("CREATE VIEW v AS SELECT * FROM '~/'");
      for (const from of ['v', "'~/'"]) expect(await rows(`SELECT n FROM ${from} WHERE y = 2 OR m = 9`)).toBe('2 3');
      const dates = await query("SELECT d FROM '~/' WHERE y < 3");
      expect([dates.columns[0].type, dates.notices]).toEqual(['DATE', [expect.stringContaining('as in other files')]]);
      await writeFile(`${folder}/y=1/f.csv`, '');
      expect(await rows("SELECT n FROM '~/' WHERE y = 3")).toBe('3');
    },
  ));

test('the options decide which columns the paths give', () =>
  withFiles(
    {
      'a/m=01/t=2020-01-02 10%3A00%3A00/f.csv': 'n\n1\n',
      'a/m=/t=2020-01-03/f.csv': 'n\n2\n',
      'own/n=7/f.csv': 'n,filename\n1,x\n',
      'mixed/k=1/f.csv': 'n\n1\n',
      'mixed/f.csv': 'n\n2\n',
    },
    async ({ query, folder }) => {
      const lines = async (from: string, list = '*') => linesOf(await query(`SELECT ${list} FROM ${from} ORDER BY n`));
      expect(await lines("'~/a'", 'm, t::TEXT, typeof(t) AS u')).toEqual([
        'm VARCHAR, t VARCHAR, u VARCHAR',
        '01|2020-01-02 10:00:00|TIMESTAMP',
        '|2020-01-03 00:00:00|TIMESTAMP',
      ]);
      expect(await lines("read_csv('~/a', hive_types = {'m': INTEGER})", 'm')).toEqual(['m INTEGER', '1', 'null']);
      expect((await lines("read_csv('~/a', hive_types_autocast = false)"))[0]).toBe('n BIGINT, m VARCHAR, t VARCHAR');
      expect(await lines("read_csv('~/a', hive_partitioning = false)")).toEqual(['n BIGINT', '1', '2']);
      await expect(lines("read_csv('~/a', hive_types = 't INTEGER')")).rejects.toThrow(/f.csv, column "t"/);
      await expect(lines("read_csv('~/a', hive_types = 'x INTEGER')")).rejects.toThrow('hive_types names "x"');

      expect((await lines("'~/own'"))[1]).toBe('1|x');
      expect((await lines("read_csv('~/own', hive_partitioning = true)"))[1]).toBe('7|x');
      await expect(lines("read_csv('~/own', filename = true)")).rejects.toMatchObject({ code: 'DUPLICATE_NAME' });

      expect((await query("SELECT * FROM '~/mixed'")).notices).toEqual([expect.stringContaining('in no folder k=')]);
      expect((await lines("read_csv('~/mixed', hive_partitioning = true)")).slice(1)).toEqual(['1|1', '2|null']);

      expect(await lines("'~/mixed/k=1/*.csv'")).toEqual(['n BIGINT', '1']);
      expect((await lines("'~/mixed/k=1/f.csv' AS f", 'k, *, f.filename'))[1]).toBe(`1|1|${folder}/mixed/k=1/f.csv`);
      expect((await lines("'~/mixed/k=1/f.csv', (SELECT 5 AS k) s", 'k'))[1]).toBe('5');
    },
  ));

test('COPY leaves a column to the files that have it, and keeps nothing if one fails', () =>
  withFiles({ 'a/k=1/f.csv': '1,5\n', 'b/k=1/f.csv': 'n\n1\n', 'b/k=2/f.csv': 'n\nx\n' }, async ({ db, query }) => {
    await db.exec('CREATE TABLE t (n INT, k INT)');
    await expect(query("COPY t FROM '~/b'")).rejects.toThrow('k=2/f.csv');
    expect(db.memoryUsage().tableBytes).toBe(0);
    await query("COPY t FROM '~/a'");
    expect((await db.query('SELECT * FROM t')).rows()).toEqual([[1, 5]]);
  }));
