import { Database, SinterError } from '../runtime/index.ts';
import { type Engine, MODES } from '../ssb/answer.ts';
import { printTable, type TableRow } from './report.ts';
import { elapsedMs } from './timing.ts';

const TABLE = `CREATE TABLE t AS SELECT i * 1000003 AS k, (i * 7919 % 10000019)::INTEGER AS r, i % 1000 AS m
  FROM generate_series(1::BIGINT, 10000000) AS s(i)`;

/** Each has a step whose time grows with its input. */
const QUERIES = {
  'Ten million groups': 'SELECT max(n) FROM (SELECT count(*) AS n FROM t GROUP BY r::BIGINT * 1000003) g',
  'Groups of text': "SELECT max(v) FROM (SELECT min('v' || m) AS v FROM t GROUP BY 'key' || r % 2000000) g",
  'Hash join': 'SELECT max(a.m + b.m) FROM t a JOIN t b ON a.k = b.r::BIGINT * 1000003',
  Sort: 'SELECT k FROM t ORDER BY r OFFSET 9999990',
  Ranks: 'SELECT max(x) FROM (SELECT rank() OVER (PARTITION BY m ORDER BY r) AS x FROM t) w',
  'One frame of all rows': 'SELECT max(x) FROM (SELECT sum(k) OVER () AS x FROM t) w',
  'A row that fans out': 'SELECT sum(i % 7) FROM (VALUES (100000000), (5)) v(n), generate_series(1, n) s(i)',
  'Large result': 'SELECT k, r, m FROM t',
};

/** Runs a query to its end, and gives its time and the longest that the event loop stood still meanwhile. */
async function watch(db: Database, sql: string, mode: Engine): Promise<{ total: number; stall: number }> {
  let [latest, stall] = [performance.now(), 0];
  const look = () => {
    stall = Math.max(stall, performance.now() - latest);
    latest = performance.now();
  };
  const timer = setInterval(look, 1);
  const total = await elapsedMs(() => db.query(sql, [], { mode })).finally(() => clearInterval(timer));
  look();
  return { total, stall };
}

/** How long after its signal was due a query stopped. Absent if it ended first. */
async function lateness(db: Database, sql: string, mode: Engine, due: number): Promise<number | undefined> {
  const start = performance.now();
  try {
    await db.query(sql, [], { mode, signal: AbortSignal.timeout(due) });
    return undefined;
  } catch (error) {
    if (!(error instanceof SinterError && error.code === 'CANCELLED')) throw error;
    return performance.now() - start - due;
  }
}

/** Prints how promptly heavy queries let the event loop run, and stop when they are cancelled part of the way through. */
export async function timeCancelling(): Promise<void> {
  const db = await Database.open();
  await db.exec(TABLE, { mode: 'compiled' });
  const rows: TableRow[] = [];
  for (const [name, sql] of Object.entries(QUERIES)) {
    const figures: number[] = [];
    for (const mode of MODES) {
      const { total, stall } = await watch(db, sql, mode);
      let worst = 0;
      for (const share of [0.2, 0.4, 0.6])
        worst = Math.max(worst, (await lateness(db, sql, mode, Math.round(share * total))) ?? 0);
      figures.push(stall, worst);
    }
    rows.push([name, ...figures]);
  }
  await db.close();
  printTable(['Query', ...MODES.flatMap((mode) => [`Longest stall, ${mode}`, 'Stopping'])], rows);
}
