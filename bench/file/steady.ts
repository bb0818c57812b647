import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Database, SinterError } from '../../runtime/index.ts';
import { MODES } from '../../ssb/answer.ts';
import { collectGarbage } from '../garbage.ts';
import { printTable } from '../report.ts';

const STATEMENTS = 10_000;
const REPORT_EVERY = 1000;

/** Each takes a number that differs at every use. The last fails. */
const MIX: readonly ((n: number) => string)[] = [
  (n) => `SELECT kind, count(*), sum(x) FROM t WHERE id % 97 < ${n % 97} GROUP BY kind`,
  (n) => `SELECT count(*) FROM t a JOIN t b ON a.id = b.id + ${n} WHERE a.kind LIKE '%${n % 10}'`,
  (n) => `SELECT id, rank() OVER (PARTITION BY kind ORDER BY x) FROM t WHERE id < 500 ORDER BY 2, 1 LIMIT ${n % 50}`,
  (n) => `SELECT count(DISTINCT kind || '${n}') FROM t WHERE id IN (SELECT id * 2 FROM t)`,
  (n) => `INSERT INTO t VALUES (${-n}, 'new ${n}', ${n})`,
  (n) => `UPDATE t SET x = x + 1 WHERE id = ${n}`,
  (n) => `BEGIN; DELETE FROM t WHERE id < ${n % 3 ? 0 : n}; ${n % 3 ? 'COMMIT' : 'ROLLBACK'}`,
  (n) => `CREATE TABLE u AS SELECT * FROM t WHERE id % 50 = ${n % 50}; DROP TABLE u`,
  (n) => `SELECT sum(1 / (id - ${n + 10_000})) FROM t`,
];

/** Runs mixed statements in both modes on one database file, and prints its memory as they go. */
export async function runSteady(scratch: string, memoryLimit?: number): Promise<void> {
  const path = join(scratch, 'steady.sinter');
  const db = await Database.open(path, { memoryLimit });
  await db.exec(`CREATE TABLE t AS SELECT id, 'kind ' || id % 40 AS kind, id * 7 % 1000 AS x
    FROM generate_series(1, 20000) s(id)`);
  const rows: [string, ...number[]][] = [];
  for (let n = 1; n <= STATEMENTS; n++) {
    await db.exec(MIX[n % MIX.length](n), { mode: MODES[n % MODES.length] }).catch((error) => {
      if (!(error instanceof SinterError && error.code === 'DIVISION_BY_ZERO')) throw error;
    });
    if (n % REPORT_EVERY > 0) continue;
    await setImmediate();
    collectGarbage();
    const { heapUsed, external, rss } = process.memoryUsage();
    const sizes = [db.memoryUsage().tableBytes, heapUsed, external, rss, statSync(path).size];
    rows.push([String(n), ...sizes.map((bytes) => bytes / 1e6)]);
  }
  await db.close();
  printTable(['Statements', 'Tables, MB', 'Heap, MB', 'Buffers, MB', 'Resident, MB', 'File, MB'], rows);
}
