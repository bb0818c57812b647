import { setTimeout } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { SinterError } from '../../ir/errors.ts';
import { type PendingGroup, type Pushdown, zoneMapOf } from '../../ir/sources/row-group.ts';
import { Database } from '../../runtime/index.ts';
import { Table } from '../../storage/internal/table.ts';
import { Block } from '../../storage/memory/block.ts';
import { handingOver } from '../support/handover.ts';
import { MODES, rowsOf } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';

afterEach(() => vi.restoreAllMocks());

/** Makes every table a source whose row groups are pending: each arrives later, in blocks that are freed on release. */
function delayRowGroups({ hasZoneMaps = true, arrival = (_index: number): Promise<unknown> => setTimeout(1) } = {}) {
  const log = { prepared: [] as number[], borrowed: 0, pushdowns: [] as Pushdown[] };
  const { rowGroups } = Table.prototype;
  vi.spyOn(Table.prototype, 'rowGroups').mockImplementation(function (this: Table, columns) {
    const pending = rowGroups.call(this, columns).map(
      (group, index): PendingGroup => ({
        rows: group.rows,
        zoneMaps: group.segments.map((segment) => (hasZoneMaps ? zoneMapOf(segment) : undefined)),
        prepare: async (pushdown) => {
          log.prepared.push(index);
          log.pushdowns.push(pushdown);
          await arrival(index);
          log.borrowed++;
          const blocks = group.segments.map(({ block }) => new Block(this.memory, (block as Block).copy()));
          const release = () => {
            log.borrowed--;
            for (const block of blocks) block.release();
          };
          return { ...group, segments: group.segments.map((each, at) => ({ ...each, block: blocks[at] })), release };
        },
      }),
    );
    return pending as never;
  });
  return log;
}

/** Five row groups. The formats of `x` and the dictionary of `word` change from one to the next. */
const TABLES = `
  CREATE TABLE t AS SELECT i::INT AS i, 'w' || (i % 7 + i::INT / 65536) AS word,
    CASE i::INT / 65536 WHEN 0 THEN 5 WHEN 1 THEN i % 100 WHEN 2 THEN i::INT / 3000 WHEN 3 THEN NULL ELSE i::BIGINT * 7919 END AS x
  FROM generate_series(0, 299999) AS s(i);
  DELETE FROM t WHERE i % 1000 = 1;
  CREATE TABLE d AS SELECT i::INT AS k FROM generate_series(140000, 140100) AS s(i)`;

const QUERIES = [
  'SELECT word, count(*), count(x), sum(x), max(i) FROM t GROUP BY word',
  'SELECT x % 50000 AS k, count(*) FROM t GROUP BY k ORDER BY 2 DESC, 1 LIMIT 9',
  "SELECT i, x FROM t WHERE x BETWEEN 60 AND 70 AND word = 'w3' AND i % 16 = 0",
  'SELECT i, word FROM t JOIN d ON i = k',
];

async function withTables(options: Parameters<typeof Database.open>[1], body: (db: Database) => Promise<void>) {
  const db = await Database.open(undefined, { ...options, checked: true });
  try {
    await db.exec(TABLES);
    await body(db);
  } finally {
    await db.close();
  }
}

describe('a source that prepares its row groups asynchronously', () => {
  test.for([true, false])("gives DuckDB's rows on one thread and on three, with zone maps: %s", (hasZoneMaps) =>
    withComparison('duckdb', async (comparison) => {
      await comparison.exec(TABLES);
      const log = delayRowGroups({ hasZoneMaps });
      for (const threads of [3, 1]) {
        await comparison.db.exec(`SET threads = ${threads}; SET morsel_rows = 20000`);
        for (const sql of QUERIES) await comparison.expectSame(sql);
      }
      expect(log.prepared.length).toBeGreaterThan(0);
      expect(log.borrowed).toBe(0);
    }),
  );

  test('is taken over by compiled code in the middle of a row group', () =>
    withTables({}, async (db) => {
      const log = delayRowGroups();
      const [result] = await handingOver(40, () => db.query('SELECT count(*), sum(i) FROM t WHERE i % 2 = 0'));
      expect([result.stats.mode, result.rows(), log.borrowed]).toEqual(['compiled', [[150_000, 22_499_850_000]], 0]);
    }));

  test.for(MODES)('prepares only the groups that zone maps and limits leave, %s', (mode) =>
    withTables({ mode }, async (db) => {
      const log = delayRowGroups();
      const preparedFor = async (sql: string) => {
        await db.query(sql);
        return log.prepared.splice(0);
      };
      expect(await preparedFor('SELECT sum(x) FROM t WHERE i BETWEEN 70000 AND 140000')).toEqual([1, 2]);
      expect(await preparedFor('SELECT sum(x) FROM t WHERE i < 5 OR i IN (200000, 200007)')).toEqual([0, 3]);
      expect(await preparedFor('SELECT sum(i) FROM t WHERE x IS NULL')).toEqual([3]);
      expect(await preparedFor('SELECT sum(x) FROM t JOIN d ON i = k')).toEqual([0, 2]);
      const [bounds] = log.pushdowns.at(-1)?.filters.flatMap((each) => ('bounds' in each ? [each.bounds] : [])) ?? [];
      expect([Number(bounds.min), Number(bounds.max)]).toEqual([140_000, 140_100]);
      expect((await preparedFor('SELECT i FROM t LIMIT 3')).length).toBeLessThan(3);
      await vi.waitFor(() => expect(log.borrowed).toBe(0));
    }),
  );

  test.for(MODES)('gives everything back when a group fails, or the query is cancelled while it waits, %s', (mode) =>
    withTables({ mode, threads: 2 }, async (db) => {
      const [controller, { tableBytes }] = [new AbortController(), db.memoryUsage()];
      let atThird = (): Promise<unknown> =>
        Promise.reject(new SinterError('INVALID_FILE', 'the third group is damaged'));
      const log = delayRowGroups({ arrival: async (index) => index === 2 && atThird() });
      await expect(db.query(QUERIES[0])).rejects.toThrow('the third group is damaged');
      let arrive = () => {};
      atThird = () => {
        controller.abort();
        return new Promise<void>((resolve) => {
          arrive = resolve;
        });
      };
      await expect(db.query(QUERIES[0], [], { signal: controller.signal })).rejects.toMatchObject({
        code: 'CANCELLED',
      });
      arrive();
      await setTimeout(1);
      expect([log.borrowed, db.memoryUsage().tableBytes]).toEqual([0, tableBytes]);
      expect(await rowsOf(db, 'SELECT max(k) FROM d WHERE k % 2 = 1')).toEqual([[140_099]]);
    }),
  );
});
