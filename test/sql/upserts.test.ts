import { describe, expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { expectFailure, MODES, rowsOf, testInBothModes } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';

/** Runs each write in both engines, and compares what it returns, its count of rows, and the table `t` after it. */
function writeSuite(
  title: string,
  engine: 'postgres' | 'duckdb',
  setup: string,
  writes: readonly string[],
  shown = '*',
) {
  describe(`${title}, against ${engine}`, () => {
    test.for(MODES)('%s', (mode) =>
      withComparison(engine, async (comparison) => {
        const { db, oracle } = comparison;
        await comparison.exec(setup);
        const ours = (sql: string) => db.query(sql, [], { mode, exact: true });
        for (const sql of writes) {
          const [result, expected] = [
            await ours(sql).catch((error) => expect.fail(`${sql}\n${error.stack}`)),
            await oracle.answer(sql),
          ];
          if (sql.includes('RETURNING')) {
            expect(findDifference(answerOf(result), expected, false), sql).toBeFalsy();
            expect(result.affectedRows, sql).toBe(expected.length);
          } else expect(result.columns, sql).toEqual([]);
          const all = `SELECT ${shown} FROM t`;
          expect(findDifference(answerOf(await ours(all)), await oracle.answer(all), false), sql).toBeFalsy();
        }
      }),
    );
  });
}

const SETUP = `
  CREATE TABLE t (k INT PRIMARY KEY, u VARCHAR(9) UNIQUE, n BIGINT DEFAULT 7, d DECIMAL(6,2));
  CREATE TABLE s (k INT, n INT);
  INSERT INTO t VALUES (1, 'a', 10, 1.5), (2, 'b', 20, NULL), (3, NULL, 0, 3);
  INSERT INTO s VALUES (1, 5), (3, 0), (8, 80), (9, NULL), (NULL, 1)`;

writeSuite('RETURNING', 'postgres', SETUP, [
  "INSERT INTO t (k, d) VALUES (4, 1.255), (5, '2') RETURNING *, k + n AS total, 'x'",
  'INSERT INTO t AS x SELECT k + 10 FROM s WHERE k > 3 RETURNING x.k, (SELECT count(*) FROM t), x.*',
  'INSERT INTO t SELECT k FROM s WHERE false RETURNING k',
  'UPDATE t SET n = n + 1, k = k + 100 WHERE k = 4 RETURNING k, n, t.d',
  'UPDATE t x SET n = s.n FROM s WHERE s.k = x.k RETURNING *, (SELECT max(n) FROM t WHERE t.k = x.k)',
  'DELETE FROM t USING s WHERE t.k = s.k + 10 RETURNING t.*, s.n',
  'WITH few AS (SELECT 5 AS k) DELETE FROM t WHERE k IN (TABLE few) RETURNING k IN (TABLE few), d',
  'DELETE FROM t RETURNING u',
]);

writeSuite('ON CONFLICT', 'postgres', SETUP, [
  "INSERT INTO t (k, u) VALUES (1, 'z'), (4, 'a'), (4, 'c'), (5, 'c'), (5, 'd'), (6, NULL), (7, NULL) ON CONFLICT DO NOTHING RETURNING *",
  'INSERT INTO t (k, n) VALUES (1, 1), (8, 1), (8, 2) ON CONFLICT (k) DO NOTHING RETURNING k, n',
  'INSERT INTO t (k, n) VALUES (1, 1), (9, 2) ON CONFLICT (k) DO UPDATE SET n = t.n + excluded.n RETURNING *',
  "INSERT INTO t AS x (k, u) VALUES (20, 'a'), (21, NULL), (22, NULL) ON CONFLICT (u) DO UPDATE SET k = excluded.k, n = DEFAULT RETURNING x.*",
  'INSERT INTO t (k, n) VALUES (2, 1), (2, 99), (3, -1), (30, 0) ON CONFLICT (k) DO UPDATE SET n = excluded.n WHERE excluded.n > t.n RETURNING k',
  'INSERT INTO t (k, n) VALUES (2, 5), (31, 0) ON CONFLICT (k) DO UPDATE SET n = 100 / excluded.n WHERE 5 / excluded.n = 1 RETURNING n',
  `INSERT INTO t (k, n) SELECT k, n FROM s WHERE k > 0 ON CONFLICT (k)
     DO UPDATE SET (n, d) = (SELECT max(n), count(*) FROM s WHERE s.k <= excluded.k) WHERE t.k IN (SELECT k FROM s WHERE n > 0) RETURNING *`,
  'INSERT INTO t SELECT * FROM t ON CONFLICT (k) DO UPDATE SET d = excluded.d * 2',
  'INSERT INTO t SELECT * FROM t WHERE false ON CONFLICT (k) DO UPDATE SET d = 0 RETURNING k',
  'INSERT INTO s VALUES (1, 5), (1, 5) ON CONFLICT DO NOTHING RETURNING k',
]);

writeSuite(
  'keys of several columns and types',
  'postgres',
  `CREATE TABLE t (a BIGINT, f FLOAT8, i INTERVAL, n INT, UNIQUE (a, f, i));
   INSERT INTO t VALUES (9007199254740993, 0, '1 day', 0), (1, 'NaN', '1 hour', 0), (NULL, 1, '1 day', 0)`,
  [
    `INSERT INTO t VALUES (9007199254740993, '-0', '24 hours', 1), (9007199254740992, 0, '1 day', 2), (1, 'NaN', '60 minutes', 3), (NULL, 1, '1 day', 4)
       ON CONFLICT (i, a, f) DO UPDATE SET n = excluded.n + 10 RETURNING a, n`,
  ],
  'a, n',
);

writeSuite('MERGE', 'postgres', SETUP, [
  `MERGE INTO t USING s ON t.k = s.k
     WHEN MATCHED AND s.n = 0 THEN DELETE WHEN MATCHED THEN UPDATE SET n = t.n / s.n
     WHEN NOT MATCHED AND k IS NULL THEN DO NOTHING WHEN NOT MATCHED AND n > 0 THEN INSERT VALUES (k, 'new', DEFAULT, n)
     WHEN NOT MATCHED THEN INSERT (n, k) VALUES (-1, k) RETURNING merge_action(), *`,
  `MERGE INTO t x USING (VALUES (1, 'm'), (40, 'n')) v(k, u) ON x.k = v.k
     WHEN NOT MATCHED BY SOURCE AND n < 0 THEN DELETE WHEN NOT MATCHED BY SOURCE THEN UPDATE SET d = k
     WHEN NOT MATCHED BY TARGET THEN INSERT (k, u) VALUES (k, u) WHEN MATCHED THEN UPDATE SET u = v.u RETURNING merge_action(), v.k, x.*`,
  'MERGE INTO t USING s ON t.k = s.k WHEN NOT MATCHED BY SOURCE THEN UPDATE SET n = (SELECT count(*) FROM s WHERE s.k < t.k) RETURNING t.k, t.n',
  `WITH twice AS (SELECT k, 1 AS c FROM t UNION ALL SELECT k, 2 FROM t) MERGE INTO t USING twice ON t.k = twice.k
     WHEN MATCHED AND c = 2 AND EXISTS (SELECT FROM s WHERE s.k = t.k) THEN UPDATE SET (n, d) = (c, DEFAULT) RETURNING t.*`,
  'MERGE INTO t USING s JOIN s o USING (k) ON t.k = s.k WHEN MATCHED THEN DO NOTHING RETURNING t.k',
  'MERGE INTO t USING (SELECT 2 AS k) one ON t.k = one.k WHEN MATCHED THEN DELETE',
  'MERGE INTO t USING (SELECT 50 AS k) one ON false WHEN NOT MATCHED THEN INSERT (k) VALUES (k) WHEN NOT MATCHED BY SOURCE THEN DELETE RETURNING t.k',
]);

writeSuite(
  'OR REPLACE, OR IGNORE and nested columns',
  'duckdb',
  `CREATE TABLE t (k VARCHAR PRIMARY KEY, n INT DEFAULT 7, p STRUCT(x INT, q STRUCT(y VARCHAR)), l STRUCT(z INT)[]);
   INSERT INTO t VALUES ('a', 1, {x: 1, q: {y: 'one'}}, [{z: 1}, NULL]), ('b', 2, NULL, NULL), ('c', 3, {x: NULL, q: NULL}, [])`,
  [
    "INSERT OR IGNORE INTO t (k, n) VALUES ('a', 5), ('d', 5) RETURNING k, n",
    "INSERT OR REPLACE INTO t (k, n) VALUES ('a', 6), ('b', 6), ('c', 6), ('e', 6) RETURNING k, n",
    "INSERT OR REPLACE INTO t VALUES ('d', NULL, {x: 4, q: {y: 'four'}}, [{z: 4}])",
    "INSERT OR REPLACE INTO t BY NAME SELECT 9 AS n, 'd' AS k",
    "INSERT INTO t (k, p) VALUES ('a', {x: 10, q: NULL}), ('f', {x: 6, q: NULL}) ON CONFLICT DO UPDATE SET n = t.p.x + excluded.p.x RETURNING k, n, p.q.y",
    "MERGE INTO t USING (VALUES ('b'), ('g')) v(k) ON t.k = v.k WHEN MATCHED THEN UPDATE SET p = {x: n, q: {y: v.k}} WHEN NOT MATCHED THEN INSERT (k, l) VALUES (v.k, [{z: 7}])",
    "DELETE FROM t WHERE k = 'a' RETURNING p.q.y, l[1].z",
  ],
  'k, n, p IS NULL, p.x, p.q IS NULL, p.q.y, len(l), l[1].z',
);

writeSuite(
  'many rows',
  'duckdb',
  `CREATE TABLE t (k VARCHAR PRIMARY KEY, n BIGINT); INSERT INTO t SELECT 'key-' || i * 7, i FROM generate_series(1, 70000) g(i)`,
  [
    "INSERT INTO t SELECT 'key-' || i * 49, 1 FROM generate_series(1, 12000) g(i) ON CONFLICT (k) DO UPDATE SET n = t.n + excluded.n",
    "MERGE INTO t USING (SELECT 'key-' || i * 21 AS k FROM generate_series(1, 30000) g(i)) s ON t.k = s.k WHEN MATCHED AND n % 2 = 0 THEN DELETE WHEN MATCHED THEN UPDATE SET n = -n WHEN NOT MATCHED THEN INSERT VALUES (s.k, 0)",
    'DELETE FROM t WHERE n % 9 = 1 RETURNING n',
  ],
  'count(*), sum(n), sum(n * length(k))',
);

testInBothModes('RETURNING shows what was stored, and the row before and after', async (db) => {
  await db.exec('CREATE TABLE t (k INT PRIMARY KEY, r DOUBLE DEFAULT random())');
  expect(await rowsOf(db, 'INSERT INTO t (k) VALUES (1), (2) RETURNING *')).toEqual(await rowsOf(db, 'TABLE t'));
  expect(await rowsOf(db, 'UPDATE t SET r = random() RETURNING *')).toEqual(await rowsOf(db, 'TABLE t'));
  const upsert = 'INSERT INTO t (k) VALUES ($1), (3) ON CONFLICT (k) DO UPDATE SET k = 5 RETURNING old.k, new.k';
  expect(await rowsOf(db, upsert, [1])).toEqual([
    [1, 5],
    [null, 3],
  ]);
  expect(await rowsOf(db, 'DELETE FROM t WHERE k = 2 RETURNING WITH (OLD AS o) o.k, new.k, k')).toEqual([[2, null, 2]]);
  const merged = await db.query(
    'MERGE INTO t USING (SELECT 3 AS j) s ON k = j WHEN MATCHED THEN DELETE RETURNING merge_action(), k AS "Key"',
  );
  expect(merged.objects()).toEqual([{ merge_action: 'DELETE', Key: 3 }]);
  expect((await db.query('INSERT OR IGNORE INTO t (k) VALUES (5), (6), (6)')).affectedRows).toBe(1);
  expect((await db.query('INSERT OR REPLACE INTO t (k) VALUES (5), (7)')).affectedRows).toBe(2);
  expect((await rowsOf(db, 'EXPLAIN INSERT OR REPLACE INTO t (k) VALUES (5), (7)')).join()).toContain('join');
});

testInBothModes('a write that fails says why, and changes nothing', async (db) => {
  await db.exec(SETUP);
  const before = await rowsOf(db, 'TABLE t');
  const update = 'ON CONFLICT (k) DO UPDATE SET';
  const merge = 'MERGE INTO t USING s ON';
  for (const [sql, code, message] of [
    [`INSERT INTO t VALUES (1), (1) ${update} n = 0`, 'TOO_MANY_ROWS', 'a second time'],
    [`INSERT INTO t VALUES (4), (4) ${update} n = 0`, 'TOO_MANY_ROWS', 'a second time'],
    [`INSERT INTO t VALUES (1) ${update} u = 'b'`, 'CONSTRAINT_VIOLATION', '(u) = ('],
    [`INSERT INTO t VALUES (1) ${update} k = NULL`, 'CONSTRAINT_VIOLATION', '"k"'],
    [`INSERT INTO t VALUES (1) ${update} n = 0 RETURNING excluded.n`, 'UNDEFINED_TABLE', 'excluded'],
    ["INSERT INTO t VALUES (4, 'a') ON CONFLICT (k) DO NOTHING", 'CONSTRAINT_VIOLATION', '(u) = ('],
    ['INSERT INTO t VALUES (4) ON CONFLICT (n) DO NOTHING', 'INVALID_QUERY', 'constraint on (n)'],
    ['INSERT INTO t VALUES (4) ON CONFLICT ON CONSTRAINT other DO NOTHING', 'INVALID_QUERY', 'constraint "other"'],
    ['INSERT OR REPLACE INTO t VALUES (4)', 'INVALID_QUERY', 'several keys'],
    ['INSERT OR REPLACE INTO s VALUES (4)', 'INVALID_QUERY', 'no PRIMARY KEY'],
    ['INSERT OR IGNORE INTO t VALUES (4) ON CONFLICT DO NOTHING', 'INVALID_QUERY', 'OR IGNORE'],
    ['DELETE FROM t RETURNING 1 / n', 'DIVISION_BY_ZERO', ''],
    ['DELETE FROM t RETURNING count(*)', 'INVALID_QUERY', 'RETURNING'],
    ['DELETE FROM t RETURNING merge_action()', 'INVALID_QUERY', 'merge_action()'],
    [`${merge} true WHEN MATCHED THEN DELETE`, 'TOO_MANY_ROWS', 'a second time'],
    [`${merge} true WHEN MATCHED THEN DELETE WHEN MATCHED THEN DO NOTHING`, 'INVALID_QUERY', 'unreachable'],
    [`${merge} false WHEN NOT MATCHED THEN INSERT VALUES (t.k)`, 'UNDEFINED_TABLE', '"t"'],
    [`${merge} false WHEN NOT MATCHED THEN INSERT (k, n) VALUES (1)`, 'INVALID_QUERY', '1 value for 2 columns'],
    [`${merge} false WHEN NOT MATCHED THEN INSERT DEFAULT VALUES`, 'CONSTRAINT_VIOLATION', '"k"'],
  ] as const)
    await expectFailure(db, sql, code, message);
  expect(await rowsOf(db, 'TABLE t')).toEqual(before);
});

test('the rows of an upsert count towards the memory limit, and only while it runs', async () => {
  await using db = await Database.open(undefined, { memoryLimit: 8 * 2 ** 20, mode: 'interpreted' });
  await db.exec('CREATE TABLE t (id INTEGER PRIMARY KEY, a INTEGER, b INTEGER)');
  const upsert = (rows) =>
    db.exec(`INSERT INTO t SELECT i, 1, 2 FROM generate_series(1, ${rows}) g(i) ON CONFLICT DO UPDATE SET a = 3`);
  await expect(upsert(170_000)).rejects.toMatchObject({ code: 'OUT_OF_MEMORY' });
  await upsert(60_000);
  expect((await db.query('SELECT count(*) FROM t')).rows()).toEqual([[60_000]]);
});

describe('writes in WITH', () => {
  test.for(MODES)('do as in PostgreSQL, %s', (mode) =>
    withComparison('postgres', async (comparison) => {
      const { db, oracle } = comparison;
      await comparison.exec(SETUP);
      for (const sql of [
        'WITH moved AS (DELETE FROM s WHERE k = 8 RETURNING *) INSERT INTO t (k, n) SELECT * FROM moved RETURNING k',
        'WITH up(a) AS (UPDATE t SET n = n + 1 RETURNING n) SELECT sum(a), (SELECT sum(n) FROM t) FROM up',
        "WITH unread AS (INSERT INTO t (k, u) VALUES (20, 'x')) SELECT count(*) FROM t",
        'WITH nothing AS (DELETE FROM t WHERE k < 0 RETURNING u) SELECT count(*) FROM nothing',
        `WITH src AS (SELECT * FROM s WHERE k > 0), up AS (UPDATE t SET n = src.n FROM src WHERE t.k = src.k RETURNING t.k)
         INSERT INTO t (k, n) SELECT * FROM src WHERE k NOT IN (SELECT k FROM up) RETURNING k, n`,
        `WITH a AS (INSERT INTO t (k) VALUES (1), (30) ON CONFLICT DO NOTHING RETURNING k),
           b AS (INSERT INTO s SELECT k, k FROM a RETURNING n) SELECT * FROM a, b`,
        `WITH r AS (SELECT 100 + floor(random() * 1e6)::INT AS k), a AS (INSERT INTO t (k) SELECT k FROM r RETURNING k)
         SELECT r.k = a.k FROM r, a`,
      ])
        for (const each of [sql, 'SELECT * FROM t WHERE k < 100', 'SELECT * FROM s']) {
          const result = await db.query(each, [], { mode, exact: true });
          expect(findDifference(answerOf(result), await oracle.answer(each), false), sql).toBeFalsy();
        }
    }),
  );

  testInBothModes('run each time, are atomic, and are refused where they could not be right', async (db) => {
    await db.exec(SETUP);
    const counting = 'WITH up AS (UPDATE t SET n = n + $1 WHERE k = 1 RETURNING n) SELECT * FROM up';
    for (const n of [12, 14, 16]) expect((await db.query(counting, [2])).rows()).toEqual([[n]]);
    const gone = 'WITH gone AS (DELETE FROM s)';
    await expectFailure(db, `${gone} INSERT INTO t (k) VALUES (1)`, 'CONSTRAINT_VIOLATION', 'duplicate key');
    await expectFailure(db, `${gone} SELECT * FROM gone`, 'INVALID_QUERY', 'no RETURNING');
    await expectFailure(db, `${gone} UPDATE s SET n = 1`, 'UNSUPPORTED', 'another write');
    for (const sql of [`SELECT (${gone} SELECT 1)`, `EXPLAIN ${gone} SELECT 1`, `CREATE VIEW v AS ${gone} SELECT 1`])
      await expectFailure(db, sql, 'UNSUPPORTED', 'very start');
    expect(await rowsOf(db, 'SELECT count(*) FROM s')).toEqual([[5]]);
  });
});
