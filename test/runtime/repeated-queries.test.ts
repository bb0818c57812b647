import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Database } from '../../runtime/index.ts';

describe.each(['compiled', 'interpreted'])('a repeated query, %s', (mode) => {
  let db: Database;
  const value = async (sql, ...parameters) => (await db.query(sql, parameters, { exact: true })).rows()[0][0];

  beforeEach(async () => {
    db = await Database.open(undefined, { mode });
    await db.exec('CREATE TABLE t AS SELECT 1 AS x; CREATE VIEW v AS SELECT x FROM t');
  });
  afterEach(async () => {
    vi.useRealTimers();
    await db.close();
  });

  test('sees each change to its tables and views', async () => {
    const steps = [
      ['SELECT 1', 1],
      ['UPDATE t SET x = 2', 2],
      ['BEGIN; UPDATE t SET x = 3', 3],
      ['ROLLBACK', 2],
      ['CREATE OR REPLACE VIEW v AS SELECT x + 10 AS x FROM t', 12],
    ];
    for (const [change, expected] of steps) {
      await db.exec(change);
      expect([await value('SELECT x FROM v'), await value('SELECT x FROM v')]).toEqual([expected, expected]);
    }
    await db.exec('DROP VIEW v');
    await expect(value('SELECT x FROM v')).rejects.toThrow('"v"');
  });

  test('prunes its row groups again when the keys of a join have moved', async () => {
    await db.exec('CREATE TABLE keys AS SELECT i AS k FROM generate_series(0, 199999) s(i)');
    const sql = 'SELECT count(*) FROM keys JOIN (SELECT floor(random() * 200000)::int AS k FROM t) drawn USING (k)';
    for (let run = 0; run < 12; run++) expect(Number(await value(sql))).toBe(1);
  });

  test('tells its parameters apart', async () => {
    const texts = [];
    for (const given of [0, -0, '0', false, 'false', null, 'null', new Date(0), new Date(1), Uint8Array.of(1, 2)])
      texts.push(await value('SELECT $1::varchar', given));
    expect(texts.slice(0, 7)).toEqual(['0', '-0', '0', 'false', 'false', null, 'null']);
    expect(new Set(texts.slice(7)).size).toBe(3);
    expect(await value('SELECT $1::varchar', { time: 0 })).toBe("{'time': 0}");
  });

  test('reads the clock again', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    for (const day of ['2020-01-02', '2020-01-03']) {
      vi.setSystemTime(new Date(day));
      expect(await value('SELECT current_date')).toBe(day);
    }
  });

  test('reads its file again', async () => {
    for (const x of [5n, 6n]) {
      await db.registerFile('data.csv', new TextEncoder().encode(`x\n${x}\n`));
      expect(await value("SELECT x::bigint FROM 'data.csv'")).toBe(x);
    }
  });

  test('calls the latest function of a name', async () => {
    const signature = { args: ['INTEGER'], returns: 'INTEGER' };
    await db.defineFunction('f', signature, (x) => x + 1);
    expect(await value('SELECT f(x) FROM t')).toBe(2);
    await db.defineFunction('f', signature, (x) => x + 2);
    expect(await value('SELECT f(x) FROM t')).toBe(3);
  });
});
