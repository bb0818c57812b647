import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { checksum, select } from '../../bench/soak/observation.ts';
import { Database } from '../../runtime/index.ts';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { withFolder } from '../support/folder.ts';
import { MODES, rowsOf } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';

/** Two full row groups and a short one, with a column for each way in which a value can arrive. */
const TABLES = `
  CREATE TABLE t AS SELECT i::INT AS i, (i::INT / 5000 - 9)::INT AS run, nullif(i::INT / 700 % 5, 2) AS gappy,
    CASE WHEN i % 11 > 0 THEN 'é' || (i % 300) END AS word,
    CASE WHEN i % 13 > 0 THEN CASE WHEN i < 65536 THEN 'https://example.org/page/' ELSE 'Zürich, Straße ' END || (i::BIGINT * 7919) END AS url,
    nullif(i % 1000, 7)::FLOAT8 / 8 AS x, i::BIGINT * 40000000000000 - 1 AS far, nullif(i % 97, 3)::DECIMAL(30, 0) * 100000000000000000000 AS wide
  FROM generate_series(0, 139999) AS s(i);
  CREATE TABLE d AS SELECT i::INT AS k, 'name of number ' || i AS name, i::FLOAT8 / 3 AS third FROM generate_series(-5, 5000) AS s(i)`;

const SELECTS = [
  'SELECT * FROM t WHERE i % 3 > 0',
  "SELECT i, word, url, far, run + 1 AS run, url || '!' AS loud, name FROM t LEFT JOIN d ON run = k WHERE i % 10 > 0",
  "SELECT i, word, url FROM t WHERE word IN ('é7', 'é8') OR i % 11 = 0",
  'SELECT i, upper(word) AS loud, url, -x AS x, NULL::INT AS nothing, far - i::BIGINT * 40000000000000 AS small FROM t',
  'SELECT i, url, name, third FROM t LEFT JOIN d ON i % 6000 = k',
  'SELECT a.i, b.url FROM t AS a JOIN t AS b ON a.i = 139999 - b.i',
  'SELECT i, k, url FROM t JOIN d ON i = k % 2000 ORDER BY k DESC, i',
  'SELECT run, gappy, name FROM t JOIN d ON run = k WHERE i % 50 > 0',
  'SELECT word, gappy, count(*) AS n, sum(far) AS total FROM t GROUP BY word, gappy',
  'SELECT word, run FROM t WHERE i < 70000 UNION ALL SELECT name, k FROM d',
];

describe('a sink that encodes', () => {
  test("stores DuckDB's rows, on one thread and on three", () =>
    withComparison('duckdb', async (comparison) => {
      const { db, oracle } = comparison;
      await db.exec('SET mode = compiled');
      await comparison.exec(TABLES);
      const statements = [
        ...SELECTS.map((select) => `CREATE OR REPLACE TABLE r AS ${select}`),
        'CREATE OR REPLACE TABLE r AS SELECT * FROM t WHERE i > 60000; INSERT INTO r SELECT * FROM t WHERE i % 2 = 0',
        "UPDATE r SET run = run + 1, word = word || '!' WHERE i % 20 > 0",
        'UPDATE r SET x = 0 FROM d WHERE i = k % 10',
      ];
      for (const [at, sql] of statements.entries()) {
        if (at % 3 < 2) await db.exec('SET threads = 3; SET morsel_rows = 9000');
        await comparison.exec(sql);
        // The checksum calls JavaScript, for which other threads would only queue.
        await db.exec('SET threads = 1; RESET morsel_rows');
        const { columns } = await db.query('SELECT * FROM r LIMIT 0');
        const terms = columns.map(
          ({ name, type }) => ({ sql: name, type: type === 'VARCHAR' || type === 'DOUBLE' ? type : 'BIGINT' }) as const,
        );
        const digest = checksum(select(terms, 'FROM r'));
        const answer = answerOf(await db.query(digest, [], { exact: true }));
        expect(findDifference(answer, await oracle.answer(digest), true), sql).toBeUndefined();
      }
    }));

  describe('on one database', () => {
    let db: Database;
    beforeAll(async () => {
      db = await Database.open(undefined, { mode: 'compiled', threads: 2, checked: true });
      await db.exec(TABLES);
    });
    afterAll(() => db.close());

    const layouts = async (select: string) => {
      await db.exec(`CREATE OR REPLACE TABLE r AS ${select}`);
      return (
        await rowsOf(db, "SELECT layout FROM sinter_storage('r') WHERE row_group = 0 ORDER BY ordinal_position")
      ).flat();
    };

    test('keeps the order of the rows, and tells the size of their text', async () => {
      await db.exec('CREATE OR REPLACE TABLE r AS SELECT i, word, url FROM t WHERE i % 4 > 0');
      expect(await rowsOf(db, 'SELECT * FROM r')).toEqual(
        await rowsOf(db, 'SELECT i, word, url FROM t WHERE i % 4 > 0'),
      );
      expect(
        await rowsOf(db, "SELECT sum(plain_bytes - 4 * rows) FROM sinter_storage('r') WHERE column_type = 'VARCHAR'"),
      ).toEqual(await rowsOf(db, 'SELECT sum(octet_length(word)) + sum(octet_length(url)) FROM r'));
    });

    test('shares a dictionary, or narrows the codes of the few entries that a filter leaves', async () => {
      expect(await layouts('SELECT word FROM t WHERE i % 7 > 2')).toEqual(['dict:text(bitpack:9)']);
      expect(await layouts("SELECT word FROM t WHERE word IN ('é7', 'é8', 'é99')")).toEqual(['dict:text(bitpack:2)']);
    });

    test('leaves no entry of a dictionary under a segment of only NULLs', async () => {
      await db.exec(`
        CREATE OR REPLACE TABLE r (k INT, n BIGINT COMPRESSION "dict");
        INSERT INTO r SELECT k, nullif(k % 9, 0)::BIGINT * 100000007 FROM d;
        CREATE OR REPLACE TABLE r AS SELECT n FROM r WHERE k % 9 = 0;
        ALTER TABLE r ALTER COLUMN n SET COMPRESSION "dict"`);
      expect(await rowsOf(db, 'SELECT n, count(*) FROM r GROUP BY n')).toEqual([[null, 556]]);
    });

    test('reuses the segments of a group whose rows all come through', async () => {
      await db.exec('DROP TABLE IF EXISTS r');
      const before = db.memoryUsage().tableBytes;
      await db.exec('CREATE TABLE r AS SELECT url, x, far, i > 0 AS flag FROM t WHERE i < 131072');
      expect(db.memoryUsage().tableBytes - before).toBeLessThan(20_000);
    });

    test('reuses those of a group that loses few rows, which count as deleted', async () => {
      await db.exec('DROP TABLE IF EXISTS r');
      const before = db.memoryUsage().tableBytes;
      await db.exec('CREATE TABLE r AS SELECT i, url, far FROM t WHERE i % 10 > 0 AND i < 131072');
      expect(db.memoryUsage().tableBytes - before).toBeLessThan(20_000);
      const stored = "SELECT (SELECT count(*) FROM r), sum(rows) FROM sinter_storage('r') WHERE column_name = 'i'";
      expect(await rowsOf(db, stored)).toEqual([[117_964, 131_072]]);
    });

    test('shows its transformations in the pipelines and inside the loop', async () => {
      const sql = 'CREATE TABLE s AS SELECT run, word, url, i + 1 AS j FROM t WHERE i % 3 > 0';
      const ir = await db.explain(sql, { format: 'ir' });
      for (const line of [
        'rle → rle: run',
        'dict → dict(bitpack:16): word',
        'fsst → fsst: url',
        'value → for(bitpack:32): j',
      ])
        expect(ir).toContain(`transform ${line}`);
      const wat = await db.explain(sql, { format: 'wat' });
      expect(wat).toMatch(/\(loop \$each_survivor.*\$transform:url:fsst->fsst/s);
      expect(wat).not.toContain('expand_symbols');
    });

    test('refuses a NULL that an untouched segment would bring in, and leaves the table as it was', async () => {
      await db.exec('CREATE OR REPLACE TABLE r (x DOUBLE NOT NULL)');
      const { tableBytes } = db.memoryUsage();
      await expect(db.exec('INSERT INTO r SELECT x FROM t')).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
      expect([await rowsOf(db, 'SELECT count(*) FROM r'), db.memoryUsage().tableBytes]).toEqual([[[0]], tableBytes]);
    });

    test('spills codes, symbols and runs to partitions on all threads', async () => {
      const sql = `SELECT a.*, b.url, b.word FROM t AS a JOIN t AS b ON a.i = 139999 - b.i
        WHERE a.i % 20 = 0 ORDER BY a.word DESC, a.far`;
      const expected = await rowsOf(db, sql);
      await db.exec('SET spill = always');
      const spilled = await db.query(sql).finally(() => db.exec('RESET spill'));
      expect(spilled.stats.spilledBytes).toBeGreaterThan(0);
      expect(spilled.rows()).toEqual(expected);
    });

    test('keeps a WITH query in segments if it is large and has many readers, in the order of its rows', async () => {
      const reader = (at: number) => `SELECT min(word) AS word FROM c ${at > 0 ? `WHERE x > ${at}` : ''}`;
      const sql = (
        rows: number,
        readers = 20,
      ) => `WITH c AS (SELECT t.*, name, url || '!' AS loud FROM t LEFT JOIN d ON run = k WHERE i < ${rows})
        SELECT * FROM c WHERE i % 997 = 0 AND word >= (
          SELECT max(word) FROM (${Array.from({ length: readers }, (_, at) => reader(at)).join(' UNION ALL ')}) AS least)`;
      const { tableBytes } = db.memoryUsage();
      expect(await rowsOf(db, sql(135_000))).toEqual(
        (await db.query(sql(135_000), [], { mode: 'interpreted' })).rows(),
      );
      expect(db.memoryUsage().tableBytes).toBe(tableBytes);
      expect(await db.explain(sql(135_000))).toMatch(/\nc is materialised as segments$/);
      expect(String(await rowsOf(db, `EXPLAIN ANALYZE ${sql(135_000)}`))).toMatch(/135000 rows.*encode c.*scan c/s);
      expect(await db.explain(sql(5000), { format: 'ir' })).not.toMatch(/encode c|segments/);
      expect(await db.explain(sql(135_000, 1), { format: 'ir' })).not.toMatch(/encode c|segments/);
    });

    test.for(MODES)('keeps the runs of a WITH query as runs, %s', async (mode) => {
      await db.exec(
        'CREATE OR REPLACE TABLE r AS SELECT (i / 2500)::INT AS k FROM generate_series(0, 1999999) AS s(i)',
      );
      const sql = `WITH c AS (SELECT r.k, name FROM r JOIN (SELECT k, 'n' || k % 9 AS name FROM d) AS e USING (k))
        SELECT (SELECT sum(k) FROM c), (SELECT count(*) FROM c WHERE k < 10)`;
      const { tableBytes } = db.memoryUsage();
      const result = await db.query(sql, [], { mode });
      expect([result.rows(), db.memoryUsage().tableBytes]).toEqual([[[799_000_000, 25_000]], tableBytes]);
      expect(result.stats.peakBytes).toBeLessThan(2 ** 20);
      expect(await db.explain(sql, { format: 'ir' })).toMatch(/encode c: k\S*\n +transform rle → rle.*scan c/s);
    });
  });

  test('writes what it has borrowed into a database file, which outlasts the lender', () =>
    withFolder(async (folder) => {
      const path = join(folder, 'a.sinter');
      const sql = 'SELECT count(*), sum(length(url)), count(DISTINCT word), sum(x), max(wide) FROM r';
      const db = await Database.open(path, { mode: 'compiled' });
      await db.exec(
        `${TABLES}; CREATE TABLE r AS SELECT * FROM t WHERE i <> 70000; INSERT INTO r SELECT * FROM r; DROP TABLE t`,
      );
      const expected = await rowsOf(db, sql);
      await db.close();
      for (const script of ['CHECKPOINT', 'SELECT 1']) {
        const reopened = await Database.open(path);
        expect(await rowsOf(reopened, sql)).toEqual(expected);
        await reopened.exec(script);
        await reopened.close();
      }
      expect(expected[0][0]).toBe(279_998);
    }));
});
