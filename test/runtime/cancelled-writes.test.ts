import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ScheduledThreads } from '../../runtime/external/scheduled-threads.ts';
import { Database } from '../../runtime/index.ts';
import { withFolder } from '../support/folder.ts';
import { expectFailure, rowsOf } from '../support/modes.ts';

/** Two row groups whose keys overlap, so that checking a key needs the index. */
const TABLE = `
  CREATE TABLE t (k INTEGER PRIMARY KEY, v INTEGER);
  INSERT INTO t SELECT i * 7 % 70001, i % 100 FROM generate_series(1, 70000) AS s(i)`;

const stateOf = async (db: Database) => [
  await rowsOf(db, 'SELECT count(*), sum(k), sum(v), sum(k::BIGINT * v) FROM t'),
  await rowsOf(db, "SELECT * FROM sinter_storage('t')"),
];

/** Cancels a statement at its first pause, then at its second, and so on. Returns how often, once it gets through. */
async function cancelAtEachPause(db: Database, sql: string, afterEach: () => Promise<void>): Promise<number> {
  const { pause } = ScheduledThreads.prototype;
  for (let cancellations = 0; ; cancellations++) {
    const controller = new AbortController();
    let pauses = 0;
    const spy = vi.spyOn(ScheduledThreads.prototype, 'pause').mockImplementation(function (
      this: ScheduledThreads<'rowGroup'>,
    ) {
      if (pauses++ === cancellations) controller.abort();
      return pause.call(this);
    });
    const error: unknown = await db.exec(sql, { signal: controller.signal }).catch((thrown) => thrown);
    spy.mockRestore();
    if (!controller.signal.aborted && !error) return cancellations;
    expect(error).toMatchObject({ code: 'CANCELLED' });
    await afterEach();
  }
}

test.for([
  ['DELETE FROM t WHERE v > 0', 'SELECT count(*) FROM t', 700],
  ['UPDATE t SET k = k + 1, v = 1', 'SELECT sum(v) + min(k) FROM t', 70002],
  ['UPDATE t SET v = -1 FROM (VALUES (0), (0)) AS u(x) WHERE v = x', 'SELECT count(*) FROM t WHERE v < 0', 700],
  ['ALTER TABLE t ADD w INTEGER DEFAULT 2, ALTER v SET COMPRESSION plain', 'SELECT sum(w) FROM t', 140000],
] as const)('%s changes nothing, wherever it is cancelled', ([sql, check, expected]) =>
  withFolder(async (folder) => {
    const path = join(folder, 't.sinter');
    const db = await Database.open(path, { threads: 1 });
    onTestFinished(() => db.close());
    await db.exec(TABLE);
    const before = [await stateOf(db), db.memoryUsage()];
    const cancellations = await cancelAtEachPause(db, sql, async () => {
      expect([await stateOf(db), db.memoryUsage()]).toEqual(before);
      await expectFailure(db, 'INSERT INTO t (k) VALUES (7)', 'CONSTRAINT_VIOLATION');
    });
    expect(cancellations).toBeGreaterThan(1);
    const after = await stateOf(db);
    await db.close();

    const reopened = await Database.open(path);
    const found = [await stateOf(reopened), await rowsOf(reopened, check)];
    await reopened.close();
    expect(found).toEqual([after, [[expected]]]);
  }),
);
