import type { Database, Result, ResultColumn, Value } from '../runtime/index.ts';
import type { Engine } from '../ssb/answer.ts';
import { parseProfile, type QueryProfile } from './profile.ts';

/** The start of a statement's result. */
export interface Preview {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly Value[][];
  readonly rowCount: number;
  readonly affectedRows: number;
  readonly notices: readonly string[];
}

const PREVIEW_ROWS = 500;

/** Code gets faster over its first runs, so a query is repeated, for as long as that keeps nobody waiting. */
const MAX_RUNS = 40;
const PATIENCE_MS = 400;

/** Runs a statement, and keeps only the first rows, however many there are. */
export async function preview(db: Database, sql: string, signal: AbortSignal): Promise<Preview> {
  let all: Preview = { columns: [], rows: [], rowCount: 0, affectedRows: 0, notices: [] };
  for await (const batch of db.stream(sql, [], { exact: true, signal })) {
    const { columns, affectedRows, notices } = batch;
    const rows = all.rowCount < PREVIEW_ROWS ? all.rows.concat(batch.rows()).slice(0, PREVIEW_ROWS) : all.rows;
    all = { columns, rows, rowCount: all.rowCount + batch.rowCount, affectedRows, notices };
  }
  return all;
}

/** The pipelines of a compiled query with their best times, and what compiling cost in its first run. */
export async function profile(db: Database, sql: string, signal: AbortSignal): Promise<QueryProfile> {
  const linesOf = (result: Result) => result.rows().flatMap(([text]) => String(text).split('\n'));
  const runs = await repeated(async () =>
    parseProfile(linesOf(await db.query(`EXPLAIN ANALYZE ${sql}`, [], { mode: 'compiled', signal }))),
  );
  for (const [at, pipeline] of runs[0].pipelines.entries()) {
    pipeline.milliseconds = Math.min(...runs.flatMap(({ pipelines }) => pipelines[at]?.milliseconds ?? []));
  }
  return runs[0];
}

/** The least time that one engine takes to execute a query. */
export async function executionMs(db: Database, sql: string, mode: Engine, signal: AbortSignal): Promise<number> {
  return Math.min(...(await repeated(async () => (await db.query(sql, [], { mode, signal })).stats.executeMs)));
}

async function repeated<T>(run: () => Promise<T>): Promise<T[]> {
  const outcomes = [await run()];
  const deadline = performance.now() + PATIENCE_MS;
  while (outcomes.length < MAX_RUNS && performance.now() < deadline) outcomes.push(await run());
  return outcomes;
}
