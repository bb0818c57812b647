import type { Database, Result } from '../../runtime/index.ts';
import type { Engine } from '../../ssb/answer.ts';
import { type ProfiledPipeline, parseProfile } from './profile.ts';

/** Code gets faster over its first runs, so a query is repeated, for as long as that keeps nobody waiting. */
const MAX_RUNS = 40;
const PATIENCE_MS = 400;

/** The pipelines of a compiled query, with their best times. */
export async function profile(db: Database, sql: string, signal: AbortSignal): Promise<ProfiledPipeline[]> {
  const linesOf = (result: Result) => result.rows().flatMap(([text]) => String(text).split('\n'));
  const runs = await repeated(async () =>
    parseProfile(linesOf(await db.query(`EXPLAIN ANALYZE ${sql}`, [], { mode: 'compiled', signal }))),
  );
  for (const [at, pipeline] of runs[0].entries()) {
    pipeline.milliseconds = Math.min(...runs.flatMap((pipelines) => pipelines[at]?.milliseconds ?? []));
  }
  return runs[0];
}

/** The time to plan a query and compile all its code. A run would find the code in the cache, so none is timed. */
export async function compilationMs(db: Database, sql: string): Promise<number> {
  const start = performance.now();
  await WebAssembly.compile((await db.explain(sql, { format: 'wasm' })).slice());
  return performance.now() - start;
}

/** The least time that one engine takes to execute a query. */
export async function executionMs(db: Database, sql: string, mode: Engine, signal: AbortSignal): Promise<number> {
  return Math.min(...(await repeated(async () => (await db.query(sql, [], { mode, signal })).stats.executeMs)));
}

async function repeated<T>(run: () => Promise<T>): Promise<T[]> {
  // The first run may have to compile, so the time counts from its end.
  const outcomes = [await run()];
  const deadline = performance.now() + PATIENCE_MS;
  while (outcomes.length < MAX_RUNS && performance.now() < deadline) outcomes.push(await run());
  return outcomes;
}
