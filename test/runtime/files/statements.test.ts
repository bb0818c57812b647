import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { Database, type Progress } from '../../../runtime/index.ts';
import { MODES } from '../../support/modes.ts';
import { linesOf, withFiles } from './reading.ts';

const FILES = { 'a.csv': 'k,v\n1,x\n2,y\n', 'sub/b.csv': 'V;k;w\nz;2,5;7\n', "it's.json": '[{"k":2,"n":5}]' };

describe.for(MODES)('files in FROM, %s', (mode) => {
  test.for<[string, string[]]>([
    ["SELECT count(*) FROM '~/a.csv'", ['2']],
    ["SELECT a.v, j.n FROM '~/a.csv' JOIN '~/it''s.json' AS j USING (k)", ['y|5']],
    ["SELECT 'a', count(*) FROM '~/a.csv' x, '~/a.csv' y WHERE x.v IS DISTINCT FROM 'x'", ['a|2']],
    ["SELECT q FROM '~/a.csv' t(p, q) WHERE p = 2", ['y']],
    ["SELECT * FROM '~/**/*.csv' ORDER BY k", ['1|x|null', '2|y|null', '2.5|z|7']],
    ["SELECT count(*) FROM read_csv(ARRAY['~/a.csv', '~/a.csv'])", ['4']],
  ])('%s', async ([sql, rows]) => {
    expect(linesOf(await withFiles(FILES, ({ query }) => query(sql), { mode })).slice(1)).toEqual(rows);
  });
});

test('a path may be a parameter, and nothing stays in memory', () =>
  withFiles(FILES, async ({ db, folder }) => {
    expect((await db.query('SELECT sum(k) FROM read_csv(?)', [join(folder, 'a.csv')])).rows()).toEqual([[3]]);
    await expect(db.query('SELECT vv, k FROM read_csv(?)', [join(folder, 'a.csv')])).rejects.toThrow(
      'did you mean "v"',
    );
    expect(db.memoryUsage().tableBytes).toBe(0);
  }));

test('a table keeps what it was made from, and a view follows the file by name', () =>
  withFiles(FILES, async ({ query, folder }) => {
    await query("CREATE TABLE t AS SELECT * FROM '~/a.csv'");
    await query("CREATE VIEW w AS SELECT * FROM '~/a.csv'");
    await writeFile(join(folder, 'a.csv'), 'v,k\nnew,9\n');
    await query('INSERT INTO t SELECT * FROM w');
    expect(linesOf(await query('SELECT * FROM t'))).toEqual(['k BIGINT, v VARCHAR', '1|x', '2|y', '9|new']);
  }));

describe('COPY FROM', () => {
  const copy = (name: string, contents: string, options = '') =>
    withFiles({ [name]: contents }, async ({ query }) => {
      await query('CREATE TABLE t (k INTEGER, d DATE, x DECIMAL(20,2) DEFAULT 9)');
      await query(`COPY t FROM '~/${name}' ${options}`);
      return linesOf(await query('SELECT * FROM t')).slice(1);
    });

  test.for([
    ['t.csv', '1,2021-04-03,2.5\n'],
    ['t.csv', 'Title\n\nK;D;X\n1;03.04.2021;2,50\n', "(DATEFORMAT '%d.%m.%Y')"],
    ['t.csv', 'id,day,amount\n1,2021-04-03,2.5\n'],
    ['t.txt', '1\t2021-04-03\t2.5\n'],
    ['t.tbl', '1|2021-04-03|2.5|\n'],
    ['t.dat', '{"k":1,"d":"2021-04-03","x":"2.5"}', '(FORMAT json)'],
    ['t.json', '[{"x":2.5,"d":"2021-04-03","k":1}]'],
  ])('%s: %j', async ([name, contents, options]) => {
    expect(await copy(name, contents, options)).toEqual(['1|2021-04-03|2.50']);
  });

  test('a key that JSON lacks takes its default', async () => {
    expect(await copy('t.json', '{"k":1}{"x":123456789012345678.91}')).toEqual([
      '1|null|9.00',
      'null|null|123456789012345678.91',
    ]);
  });

  test.for([
    ['1,03/04/2021,1\n', 'column "d" has values such as "03/04/2021", which can be read in two ways; set dateformat'],
    ['1,25/04/2021,1\n1,04/25/2021,1\n', 'line 2, column 2 (d)'],
    ['1.234,,\n', '"1.234" is not a valid INTEGER'],
  ])('refuses %j', ([contents, message]) => expect(copy('t.csv', contents)).rejects.toThrow(message));

  test('a bad row is named, and leaves the table unchanged', () =>
    withFiles({ 't.csv': `${'1,2\n'.repeat(90_000)}3,ten\n` }, async ({ query }) => {
      await query('CREATE TABLE t AS SELECT 1 AS a, 2 AS b');
      await expect(query("COPY t FROM '~/t.csv'")).rejects.toThrow(
        't.csv, line 90001, column 2 (b): "ten" is not a valid INTEGER',
      );
      expect((await query('SELECT count(*) FROM t')).rows()).toEqual([[1n]]);
    }));
});

test('without file access, no statement touches a file', () =>
  withFiles(
    FILES,
    async ({ db, query, folder }) => {
      await db.insert('t', [{ k: 1, v: 'x' }]);
      const statements = [
        "SELECT * FROM '~/a.csv'",
        "EXPLAIN SELECT 1 WHERE 1 IN (SELECT k FROM read_csv('~/*.csv'))",
        "CREATE VIEW w AS SELECT * FROM '~/none.csv'",
        "COPY t FROM '~/a.csv'",
        'COPY t FROM STDIN',
        "COPY t TO '~/out.csv'",
        'COPY t TO STDOUT',
      ];
      for (const sql of statements) await expect(query(sql), sql).rejects.toMatchObject({ code: 'ACCESS_DENIED' });
      expect(await readdir(folder)).not.toContain('out.csv');
    },
    { fileAccess: false },
  ));

test('a load reports its progress, and can be cancelled', () =>
  withFiles({ 't.csv': `a\n${'1234567\n'.repeat(500_000)}` }, async ({ db, folder }) => {
    const sql = `SELECT count(a) FROM '${folder}/t.csv'`;
    const seen: Progress[] = [];
    await db.query(sql, [], { onProgress: (progress) => seen.push(progress) });
    expect(seen.at(-1)).toEqual({ file: `${folder}/t.csv`, bytesRead: 4_000_002, totalBytes: 4_000_002 });
    const stop = new AbortController();
    const onProgress = ({ bytesRead }: Progress) => bytesRead > 3e6 && stop.abort();
    await expect(db.query(sql, [], { signal: stop.signal, onProgress })).rejects.toMatchObject({ code: 'CANCELLED' });
    expect(db.memoryUsage().tableBytes).toBe(0);
  }));

test('a file above the memory limit loads into a database file', () => {
  const rows = Array.from({ length: 600_000 }, (_, i) => `${i},${(i * 2654435761) % 2 ** 40}x`);
  return withFiles({ 't.csv': `k,v\n${rows.join('\n')}` }, async ({ folder }) => {
    const db = await Database.open(join(folder, 'db'), { memoryLimit: 4e6 });
    await db.exec(`CREATE TABLE t AS SELECT * FROM '${folder}/t.csv'`);
    expect((await db.query('SELECT count(v), max(k) FROM t', [], { mode: 'interpreted' })).rows()).toEqual([
      [600_000, 599_999],
    ]);
    await expect(db.exec(`COPY t TO '${folder}/db'`)).rejects.toThrow('it is a Sinter database');
    await db.close();
  });
});

test('a COPY TO that fails leaves the file as it was', () =>
  withFiles({ 'out.csv': 'old' }, async ({ query, folder }) => {
    await expect(query("COPY (SELECT 1 / (i - 3) FROM generate_series(1, 5) i) TO '~/out.csv'")).rejects.toThrow(
      'division by zero',
    );
    expect([await readdir(folder), await readFile(join(folder, 'out.csv'), 'utf8')]).toEqual([['out.csv'], 'old']);
  }));

test('CSV quotes what needs it, and can keep formulas from running', () =>
  withFiles({}, async ({ query, folder }) => {
    await query(
      `COPY (SELECT '=1+1' AS "@a", -1 AS n, '' AS e, NULL AS z, 'a,"b"' AS q) TO '~/out.csv' (ESCAPE_FORMULAS)`,
    );
    expect(await readFile(join(folder, 'out.csv'), 'utf8')).toBe(`'@a,n,e,z,q\n'=1+1,-1,"",,"a,""b"""\n`);
  }));

test('every way to reach a file through a view opens it, and a file that is not reached may be missing', () =>
  withFiles(FILES, async ({ db, query, folder }) => {
    await query('CREATE TABLE t AS SELECT 2 AS k, 0 AS a, 0 AS b');
    await query("COPY t TO '~/t.parquet'");
    await query(
      "CREATE VIEW w AS SELECT v, p.a + 1 AS n FROM '~/a.csv' JOIN t USING (k) JOIN '~/t.parquet' p USING (k)",
    );
    await query('CREATE VIEW outer_view AS SELECT * FROM w');
    await query('ALTER TABLE t DROP COLUMN a');
    await query('ALTER TABLE t RENAME COLUMN b TO c');
    await query("COPY outer_view TO '~/out.csv'");
    expect(await readFile(join(folder, 'out.csv'), 'utf8')).toBe('v,n\ny,1\n');
    expect(linesOf(await query('SELECT * FROM generate_series(1, (SELECT n FROM outer_view))')).slice(1)).toEqual([
      '1',
    ]);
    expect(
      (
        await db
          .from('t')
          .join(db.from('outer_view'), () => true)
          .query()
      ).rowCount,
    ).toBe(1);

    await rm(join(folder, 'a.csv'));
    expect(linesOf(await query("WITH w AS (SELECT k FROM '~/t.parquet') SELECT * FROM w")).slice(1)).toEqual(['2']);
    await expect(query('SELECT * FROM outer_view')).rejects.toThrow('a.csv');
    const onProgress = vi.fn();
    await db.query('CREATE TABLE IF NOT EXISTS t AS SELECT * FROM read_csv(?)', [join(folder, 'out.csv')], {
      onProgress,
    });
    expect(onProgress).not.toHaveBeenCalled();
  }));

test('a WITH query hides a view, and its file, only where it is in scope', () =>
  withFiles(FILES, async ({ query, folder }) => {
    await query("COPY (SELECT 1 AS n) TO '~/gone.csv'");
    await query("CREATE VIEW gone AS SELECT * FROM '~/gone.csv'");
    await query("COPY (SELECT 2 AS n) TO '~/kept.csv'");
    await query("CREATE VIEW kept AS SELECT * FROM '~/kept.csv'");
    await rm(join(folder, 'gone.csv'));
    for (const sql of [
      'WITH Gone AS (SELECT 1) SELECT n FROM gone, kept',
      'WITH gone AS (SELECT 1), next AS (SELECT * FROM gone) SELECT (SELECT (SELECT n FROM kept)) FROM next',
      'WITH RECURSIVE gone(m) AS (SELECT 1 UNION SELECT m FROM gone, kept) SELECT m + 1 FROM gone',
      'WITH kept AS (SELECT * FROM kept) SELECT * FROM kept',
      'WITH early AS (SELECT * FROM kept), kept AS (SELECT 1) SELECT * FROM early',
      'WITH kept AS (SELECT 1) SELECT * FROM public.kept',
      'SELECT n FROM (WITH kept AS (SELECT 1) SELECT * FROM kept) hidden, kept',
    ])
      expect(linesOf(await query(sql)).slice(1), sql).toEqual(['2']);
  }));

test('a comment may stand between the words of CREATE OR REPLACE', () =>
  withFiles(FILES, async ({ query }) => {
    for (const kind of ['VIEW', 'TABLE']) {
      await query(`CREATE ${kind} my_${kind} AS SELECT k FROM '~/a.csv' WHERE false`);
      await query(`CREATE /* anew */ OR -- or else\n REPLACE ${kind} my_${kind} AS SELECT k FROM '~/a.csv' LIMIT 1`);
      expect((await query(`SELECT * FROM my_${kind}`)).rowCount).toBe(1);
    }
  }));

test('a statement may hold any number of bare paths', () =>
  withFiles({}, async ({ db }) => {
    const union = (item: string) => Array(257).fill(`SELECT 1 FROM ${item}`).join(' UNION ');
    await expect(db.prepare(union("'a.csv'"))).resolves.toHaveProperty('parameterCount', 0);
  }));
