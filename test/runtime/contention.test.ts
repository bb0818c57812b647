import { expect, test, vi } from 'vitest';
import { collectGarbage } from '../../bench/garbage.ts';
import { Database } from '../../runtime/index.ts';
import { Memory } from '../../storage/memory/memory.ts';
import { expectFailure, rowsOf } from '../support/modes.ts';

const ROWS = 20_000;
const KEYS = `(SELECT i * 7919 % 1000003 * 1000 AS k FROM generate_series(1, ${ROWS}) s(i))`;
const GROUPING = `SELECT count(*) FROM (SELECT k, count(*) AS n FROM ${KEYS} a GROUP BY k) g WHERE n = 1`;
const JOIN = `SELECT count(*) FROM ${KEYS} a JOIN ${KEYS} b USING (k)`;
const UNSPILLABLE = `SELECT max(r) FROM (SELECT rank() OVER (ORDER BY k) AS r FROM ${KEYS} a) w`;
const SORT = `SELECT k FROM ${KEYS} a ORDER BY k`;

/** A database with room for one run of a query, but not for two. It pauses often, so that queries overlap. */
async function fittingOnce(sql: string) {
  const probe = await Database.open(undefined, { mode: 'interpreted' });
  const { peakBytes } = (await probe.query(sql)).stats;
  await probe.close();
  const memoryLimit = Math.ceil(1.2 * peakBytes);
  const db = await Database.open(undefined, { mode: 'interpreted', memoryLimit });
  await db.exec('SET morsel_rows = 256; SET threads = 1');
  return { db, memoryLimit };
}

async function countStreamed(db: Database, sql: string): Promise<number> {
  let count = 0;
  for await (const batch of db.stream(sql)) count += batch.rows().length;
  return count;
}

test('overlapping queries of every kind stay within one limit, and all succeed', async () => {
  const { db, memoryLimit } = await fittingOnce(UNSPILLABLE);
  const reserve = Memory.prototype.reserve;
  let [reserved, most] = [0, 0];
  const spy = vi.spyOn(Memory.prototype, 'reserve').mockImplementation(function (this: Memory, bytes) {
    reserve.call(this, bytes);
    reserved += bytes;
    most = Math.max(most, reserved + this.usedBytes - this.clock.bytes);
  });
  try {
    const queries = (['interpreted', 'compiled', 'auto'] as const).flatMap((mode) =>
      [GROUPING, JOIN, UNSPILLABLE].map(async (sql) => (await db.query(sql, [], { mode })).rows()[0][0]),
    );
    const counts = await Promise.all([...queries, countStreamed(db, SORT), countStreamed(db, SORT)]);
    expect(counts).toEqual(counts.map(() => ROWS));
  } finally {
    spy.mockRestore();
  }
  expect(most).toBeGreaterThan(memoryLimit / 2);
  expect(most).toBeLessThanOrEqual(memoryLimit);
  expect(reserved).toBe(0);
  await db.close();
});

/** A stream that has sorted its rows, and holds them. */
async function holding(db: Database, signal?: AbortSignal) {
  const batches = db.stream(SORT, [], { signal })[Symbol.asyncIterator]();
  await batches.next();
  return batches;
}

async function crowdedByStreams() {
  const { db } = await fittingOnce(SORT);
  await db.exec('SET spill = never');
  return db;
}

test('a query that cannot spill waits for a stream, and can be cancelled meanwhile', async () => {
  const db = await crowdedByStreams();
  const batches = await holding(db);
  const waiting = db.query(SORT);
  await expect(db.query(SORT, [], { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ code: 'CANCELLED' });
  while (!(await batches.next()).done);
  expect((await waiting).rows()).toHaveLength(ROWS);
  await db.close();
});

test('the reader of a stream does not wait for itself', async () => {
  const db = await crowdedByStreams();
  const batches = await holding(db);
  await expectFailure(db, SORT, 'OUT_OF_MEMORY');
  await batches.return?.();
  expect(await rowsOf(db, SORT)).toHaveLength(ROWS);
  await db.close();
});

test('queries that can never fit fail, however many overlap', async () => {
  const db = await crowdedByStreams();
  const tooLarge = () => db.query(SORT.replace(String(ROWS), String(20 * ROWS))).catch((error) => error.code);
  expect(await Promise.all([tooLarge(), tooLarge(), tooLarge()])).toEqual(Array(3).fill('OUT_OF_MEMORY'));
  await db.close();
});

test('whatever way a query ends, it gives back all that it has reserved', async () => {
  const db = await crowdedByStreams();
  for (const mode of ['interpreted', 'auto'] as const) {
    const failing = db.query(`SELECT 1 / (${ROWS} - i) FROM generate_series(1, ${ROWS}) s(i) ORDER BY 1`, [], { mode });
    await expect(failing).rejects.toMatchObject({ code: 'DIVISION_BY_ZERO' });
    for await (const _ of db.stream(SORT, [], { mode })) break;
    expect(await rowsOf(db, SORT)).toHaveLength(ROWS);
  }

  const controller = new AbortController();
  const cancelled = await holding(db, controller.signal);
  controller.abort();
  expect(await rowsOf(db, SORT)).toHaveLength(ROWS);
  await expect(cancelled.next()).rejects.toMatchObject({ code: 'CANCELLED' });

  await holding(db).then(() => {});
  await new Promise((resolve) => setTimeout(resolve));
  collectGarbage();
  expect(await rowsOf(db, SORT)).toHaveLength(ROWS);
  await db.close();
});
