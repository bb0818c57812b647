import { expect } from 'vitest';
import type { Result } from '../../runtime/index.ts';
import { rowsOf, testInBothModes } from '../support/modes.ts';

const SETUP = "CREATE TABLE t AS SELECT i, nullif('v' || i, 'v2') AS v FROM generate_series(1, 70000) AS s(i)";
const ENDLESS = 'SELECT i FROM generate_series(1, 1000000000000) AS s(i)';

async function gathered(stream: AsyncIterable<Result>): Promise<Result[]> {
  const batches = [];
  for await (const batch of stream) batches.push(batch);
  return batches;
}

testInBothModes('the batches of a stream are the rows of the query', async (db) => {
  await db.exec(SETUP);
  for (const sql of ['SELECT * FROM t WHERE i <> $1', 'SELECT * FROM t ORDER BY i DESC OFFSET $1']) {
    const batches = await gathered(db.stream(sql, [3]));
    expect(batches.length).toBeGreaterThan(1);
    expect(batches.every(({ rowCount }) => rowCount > 0)).toBe(true);
    expect(JSON.stringify(batches.flatMap((batch) => batch.rows()))).toBe(JSON.stringify(await rowsOf(db, sql, [3])));
  }
});

testInBothModes('a statement without rows has one batch', async (db) => {
  expect(await gathered(db.stream('CREATE TABLE t AS SELECT 1 AS x'))).toMatchObject([{ affectedRows: 1 }]);
  const batches = await gathered(db.stream('SELECT x FROM t WHERE x > 1'));
  expect(batches).toMatchObject([{ rowCount: 0, columns: [{ name: 'x' }] }]);
});

testInBothModes('a stream works only on demand, and leaving it frees all that it held', async (db) => {
  const firsts = [];
  for await (const batch of db.stream(ENDLESS)) if (firsts.push(batch.rows()[0][0]) === 2) break;
  expect(firsts[0]).toBe(1);
  expect(db.memoryUsage()).toEqual({ tableBytes: 0 });
});

testInBothModes('a stream reads its snapshot while the table changes', async (db) => {
  await db.exec(SETUP);
  let rows = 0;
  for await (const { rowCount } of db.stream('SELECT * FROM t')) {
    await db.exec("DROP TABLE t; CREATE TABLE t AS SELECT 0 AS i, 'new' AS v");
    rows += rowCount;
  }
  expect(rows).toBe(70000);
});

testInBothModes('a stream fails at the batch that has the fault', async (db) => {
  await db.exec(SETUP);
  const stream = db.stream('SELECT 1 / (70000 - i) FROM t')[Symbol.asyncIterator]();
  expect((await stream.next()).done).toBe(false);
  await expect(gathered({ [Symbol.asyncIterator]: () => stream })).rejects.toMatchObject({ code: 'DIVISION_BY_ZERO' });
});

testInBothModes('a signal or close ends an unfinished stream', async (db) => {
  const controller = new AbortController();
  const cancelled = db.stream(ENDLESS, [], { signal: controller.signal })[Symbol.asyncIterator]();
  const closed = db.stream(ENDLESS)[Symbol.asyncIterator]();
  await Promise.all([cancelled.next(), closed.next()]);
  controller.abort();
  await expect(cancelled.next()).rejects.toMatchObject({ code: 'CANCELLED' });
  await db.close();
  await expect(closed.next()).rejects.toMatchObject({ code: 'CLOSED' });
});
