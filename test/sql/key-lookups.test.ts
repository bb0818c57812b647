import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';

const ROWS = 70_000;

/** No key ascends, so zone maps rule nothing out. */
const SETUP = `
  CREATE TABLE t (k VARCHAR PRIMARY KEY, tenant VARCHAR, id BIGINT, n INT, UNIQUE (tenant, id));
  INSERT INTO t SELECT 'é-' || i, 't' || i % 3, i // 3 * 7919 % 100003, i FROM generate_series(0, ${ROWS - 1}) g(i)`;

testInBothModes('a filter on a key finds the same rows before and after they are indexed', async (db) => {
  await db.exec(SETUP);
  const found = async (filter: string, ...parameters: unknown[]) =>
    (await rowsOf(db, `SELECT n FROM t WHERE ${filter} ORDER BY n`, parameters)).flat();
  for (let n = 0; n < ROWS; n += 3001) {
    expect(await found('k = $1', `é-${n}`)).toEqual([n]);
    expect(await found('tenant = $1 AND id = $2', `t${n % 3}`, (Math.floor(n / 3) * 7919) % 100003)).toEqual([n]);
  }
  expect(await found('k IN ($1, $2, $3, $1)', 'é-69999', 'é-0', null)).toEqual([0, 69999]);
  expect(await found('k = ANY($1) AND n <> 7', ['é-5', 'é-7', 'é-900', 'é-65536', 'none'])).toEqual([5, 900, 65536]);
  expect(await found("k = 'é-1' OR n = 2")).toEqual([1, 2]);
  expect(await found("tenant IN ('t0', 't2', 'none') AND id IN (0, 7919)")).toEqual([0, 2, 3, 5]);

  const reader = await db.connect();
  await reader.exec('BEGIN READ ONLY; SELECT count(*) FROM t');
  expect((await db.query("DELETE FROM t WHERE k IN ('é-5', 'é-66000', 'none')")).affectedRows).toBe(2);
  expect((await db.query("UPDATE t SET n = -n WHERE k IN ('é-5', 'é-6', 'é-30000')")).affectedRows).toBe(2);
  await db.exec("INSERT INTO t (k, n) VALUES ('é-5', 55)");
  const wanted = "k IN ('é-5', 'é-6', 'é-30000', 'é-66000')";
  expect(await found(wanted)).toEqual([-30000, -6, 55]);
  expect((await reader.query(`SELECT n FROM t WHERE ${wanted} ORDER BY n`)).rows().flat()).toEqual([
    5, 6, 30000, 66000,
  ]);
});

test('statements that fetch their rows by key do as those that scan', async () => {
  await using db = await Database.open();
  const rows = `SELECT 'k' || i * 7919 % 10007, i, i * 4611686018427387::BIGINT / 7, i / 8.0, (i / 3.0)::DECIMAL(30, 2),
    DATE '2020-01-01' + i, CASE WHEN i % 2 = 0 THEN [i, NULL] END FROM generate_series(1, 2000) g(i) UNION ALL
    SELECT 'x' || i, -i, NULL, NULL, NULL, NULL, NULL FROM generate_series(1, 4000) g(i)`;
  const columns = 'n INT, big BIGINT, x DOUBLE, d DECIMAL(30, 2), day DATE, list INT[]';
  await db.exec(`CREATE TABLE keyed (k VARCHAR PRIMARY KEY, ${columns}); CREATE TABLE plain (k VARCHAR, ${columns});
    INSERT INTO keyed ${rows}; INSERT INTO plain ${rows}; INSERT INTO keyed (k) VALUES ('k'); INSERT INTO plain (k) VALUES ('k')`);
  const keys = `k IN ('k', 'none', 'x5', ${[1, 2, 3, 1999, 2000].map((i) => `'k${(i * 7919) % 10007}'`)})`;
  for (const sql of [
    `SELECT * FROM t WHERE ${keys}`,
    `SELECT upper(k), n / 3, round(d / 7, 2), day + 1, list[1], x::VARCHAR FROM t WHERE ${keys} AND n <> 2`,
    `UPDATE t SET n = n + 1, d = d * 1.5, big = big - 1 WHERE ${keys} AND n > 1`,
    `UPDATE t SET list = [n] WHERE ${keys} RETURNING old.list, *`,
    `DELETE FROM t WHERE ${keys} AND n % 2 = 0`,
    `DELETE FROM t WHERE ${keys} AND n < 0 RETURNING k`,
    `SELECT * FROM t WHERE ${keys}`,
  ]) {
    const outcomeOn = async (table: string) => {
      const result = await db.query(sql.replace(/ t /, ` ${table} `), [], { exact: true });
      return [result.columns, result.affectedRows, result.rows().sort()];
    };
    expect(await outcomeOn('keyed'), sql).toEqual(await outcomeOn('plain'));
  }
  expect((await db.query("SELECT n FROM keyed WHERE k = 'x9'")).stats.executeMs).toBe(0);
});

test('keys hold where the memory limit has no room for their index', async () => {
  const db = await Database.open(undefined, { memoryLimit: 8 * 2 ** 20, mode: 'interpreted' });
  await db.exec(`CREATE TABLE t (k INT PRIMARY KEY, n INT);
    INSERT INTO t SELECT i::BIGINT * 7919 % 800011, 0 FROM generate_series(1, 800000) g(i)`);
  await expectFailure(db, 'INSERT INTO t VALUES (7919, 1)', 'CONSTRAINT_VIOLATION', '(7919)');
  await expectFailure(
    db,
    'INSERT INTO t SELECT CASE WHEN k = 7919 THEN k ELSE -1 - k END, 0 FROM t',
    'CONSTRAINT_VIOLATION',
    '(7919)',
  );
  const upsert = 'INSERT INTO t VALUES (7919, 1), (800000, 1), (-1, 5) ON CONFLICT DO UPDATE SET n = 2 RETURNING n';
  expect((await rowsOf(db, upsert)).flat()).toEqual([2, 2, 5]);
  await db.close();
});
