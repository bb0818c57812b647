import { MODES } from '../ssb/answer.ts';
import type { Engines } from './engines.ts';
import { elapsedMs, race } from './timing.ts';

/** One query's times in milliseconds. A run goes from SQL text to fetched rows. */
export interface QueryTimes {
  readonly duckdb: number;
  readonly compiled: number;
  readonly interpreted?: number;
  /** The first compiled run, and the part of it that planned and compiled. */
  readonly first: number;
  readonly planAndCompile: number;
}

export interface TimingOptions {
  readonly runs: number;
  readonly skipInterpreter?: boolean;
}

/** Times a query that Sinter has not seen yet. A wrong answer is an error, and gets no time. */
export async function timeQuery(engines: Engines, sql: string, options: TimingOptions): Promise<QueryTimes> {
  const { sinter } = engines;
  let planAndCompile = 0;
  const first = await elapsedMs(async () => {
    const result = await sinter.query(sql, [], { mode: 'compiled' });
    result.rows();
    planAndCompile = result.stats.planMs + result.stats.compileMs;
  });

  const modes = MODES.filter((mode) => mode === 'compiled' || !options.skipInterpreter);
  for (const mode of modes) {
    const fault = await engines.findFault(sql, mode);
    if (fault) throw new Error(fault);
  }

  const contenders = modes.map((mode) => async () => (await sinter.query(sql, [], { mode })).rows());
  const [duckdb, compiled, interpreted] = await race([() => engines.duckdb.rows(sql), ...contenders], options.runs);
  return { duckdb, compiled, interpreted, first, planAndCompile };
}
