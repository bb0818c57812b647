import type { Engines } from '../engines.ts';
import { elapsedMs, race, type TimingOptions } from '../timing.ts';

/** One query's times in milliseconds. A run goes from SQL text to fetched rows. */
export interface QueryTimes {
  readonly duckdb: number;
  readonly compiled?: number;
  readonly interpreted?: number;
  readonly wasm?: number;
  readonly first?: FirstRun;
}

/** The first compiled run, and the parts of it that went into planning and into compiling, beside DuckDB's first run. */
interface FirstRun {
  readonly total: number;
  readonly plan: number;
  readonly compile: number;
  readonly duckdb: number;
}

/** Something to know about a query, if it was measured. */
export type Figure = (times: QueryTimes) => number | undefined;

export const speedUp: Figure = ({ duckdb, compiled }) => compiled && duckdb / compiled;
export const firstSpeedUp: Figure = ({ first }) => first && first.duckdb / first.total;
export const overWasm: Figure = ({ wasm, compiled }) => wasm && compiled && wasm / compiled;
export const interpreterMultiple: Figure = ({ duckdb, interpreted }) => interpreted && interpreted / duckdb;
export const planAndCompile: Figure = ({ first }) => first && first.plan + first.compile;

/** Times a query that Sinter has not seen yet. A wrong answer is an error, and gets no time. */
export async function timeQuery(engines: Engines, sql: string, { runs, modes }: TimingOptions): Promise<QueryTimes> {
  const { sinter } = engines;
  const first = modes.includes('compiled') ? await timeFirstRun(engines, sql) : undefined;
  for (const mode of modes) await engines.check(sql, mode);
  const contenders = modes.map((mode) => async () => (await sinter.query(sql, [], { mode })).rows());
  // The runs so far have warmed every contender up.
  const [duckdb, ...warm] = await race([() => engines.duckdb.rows(sql), ...contenders], runs, 0);
  return { duckdb, first, ...Object.fromEntries(modes.map((mode, index) => [mode, warm[index]])) };
}

async function timeFirstRun({ sinter, duckdb }: Engines, sql: string): Promise<FirstRun> {
  const start = performance.now();
  const result = await sinter.query(sql, [], { mode: 'compiled' });
  result.rows();
  const total = performance.now() - start;
  const { planMs: plan, compileMs: compile } = result.stats;
  return { total, plan, compile, duckdb: await elapsedMs(() => duckdb.rows(sql)) };
}
