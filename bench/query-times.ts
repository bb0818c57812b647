import type { Database } from '../runtime/index.ts';
import type { Engines } from './engines.ts';
import { race, type TimingOptions } from './timing.ts';

/** One query's times in milliseconds. A run goes from SQL text to fetched rows. */
export interface QueryTimes {
  readonly duckdb: number;
  readonly compiled?: number;
  readonly interpreted?: number;
  readonly first?: FirstRun;
}

/** The first compiled run, and the parts of it that went into planning and into compiling. */
interface FirstRun {
  readonly total: number;
  readonly plan: number;
  readonly compile: number;
}

/** Times a query that Sinter has not seen yet. A wrong answer is an error, and gets no time. */
export async function timeQuery(engines: Engines, sql: string, { runs, modes }: TimingOptions): Promise<QueryTimes> {
  const { sinter } = engines;
  const first = modes.includes('compiled') ? await timeFirstRun(sinter, sql) : undefined;
  for (const mode of modes) {
    const fault = await engines.findFault(sql, mode);
    if (fault) throw new Error(fault);
  }
  const contenders = modes.map((mode) => async () => (await sinter.query(sql, [], { mode })).rows());
  const [duckdb, ...warm] = await race([() => engines.duckdb.rows(sql), ...contenders], runs);
  return { duckdb, first, ...Object.fromEntries(modes.map((mode, index) => [mode, warm[index]])) };
}

async function timeFirstRun(db: Database, sql: string): Promise<FirstRun> {
  const start = performance.now();
  const result = await db.query(sql, [], { mode: 'compiled' });
  result.rows();
  return { total: performance.now() - start, plan: result.stats.planMs, compile: result.stats.compileMs };
}
