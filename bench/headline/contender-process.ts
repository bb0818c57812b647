/** Holds one engine, and times what its parent sends. Nothing else runs here, so code is as cold as in a user's program. */

import { readFileSync, rmSync } from 'node:fs';
import { messageOf } from '../../cli/failures.ts';
import type * as Sinter from '../../runtime/index.ts';
import { type Answer, answerOf } from '../../ssb/answer.ts';

/** A statement to time. If it gives no rows, `check` is the query that shows what it did. */
export interface Task {
  readonly sql: string;
  readonly check?: string;
  /** A new database file to run it in, as a script. The time lasts from opening to closing, and the check opens it again. */
  readonly database?: string;
  /** A file that it writes, and that DuckDB reads for the check. */
  readonly output?: string;
}

export type Outcome =
  | { readonly milliseconds: number; readonly answer: Answer; readonly peakResidentBytes: number }
  | { readonly error: string };

/** What the process is started with. Without an `entry` of the package, its engine is DuckDB. */
export interface Settings {
  readonly entry?: string;
  readonly threads: number;
  readonly memoryLimit?: number;
}

interface Engine {
  /** Runs a statement and fetches its exact values. Making them comparable is left for later. */
  fetch(sql: string): Promise<() => Answer>;
  exec(script: string): Promise<unknown>;
  close(): Promise<void>;
}

const { entry, threads, memoryLimit }: Settings = JSON.parse(process.argv[2]);

async function openSinter(build: string, path?: string): Promise<Engine> {
  const { Database }: typeof Sinter = await import(build);
  const db = await Database.open(path, { threads, memoryLimit });
  return {
    async fetch(sql) {
      const result = await db.query(sql, [], { exact: true });
      result.rows();
      return () => answerOf(result);
    },
    exec: (script) => db.exec(script),
    close: () => db.close(),
  };
}

async function openDuckDb(path?: string): Promise<Engine> {
  const duckdb = await (await import('../duckdb.ts')).DuckDb.open(path);
  await duckdb.exec(`SET threads = ${threads}`);
  return duckdb;
}

const open = (path?: string) => (entry ? openSinter(entry, path) : openDuckDb(path));

async function closing<T>(opening: Promise<Engine>, use: (engine: Engine) => Promise<T>): Promise<T> {
  const engine = await opening;
  try {
    return await use(engine);
  } finally {
    await engine.close();
  }
}

/** On Linux, `maxRSS` starts at the size of the process that forked this one. */
function peakResidentBytes(): number {
  const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

async function time(engine: Engine, { sql, check, database, output }: Task): Promise<() => Outcome> {
  const observe = (query: string) =>
    database || output
      ? closing(database ? open(database) : openDuckDb(), (reader) => reader.fetch(query))
      : engine.fetch(query);
  try {
    const start = performance.now();
    const fetched = database
      ? await closing(open(database), (db) => db.exec(sql)).then(() => () => [])
      : await engine.fetch(sql);
    const cost = { milliseconds: performance.now() - start, peakResidentBytes: peakResidentBytes() };
    const answer = check ? await observe(check) : fetched;
    return () => ({ ...cost, answer: answer() });
  } catch (error) {
    return () => ({ error: messageOf(error) });
  } finally {
    for (const file of [database, output]) if (file) rmSync(file, { force: true });
  }
}

/** Leaves no pause between two tasks, in which an engine could get ahead with work in the background. */
async function perform(engine: Engine, tasks: readonly Task[]): Promise<Outcome[]> {
  const finished: (() => Outcome)[] = [];
  for (const task of tasks) finished.push(await time(engine, task));
  return finished.map((outcome) => outcome());
}

const engine = await open();
process.on('message', async (tasks: Task[]) => process.send?.(await perform(engine, tasks)));
process.once('disconnect', () => engine.close());
process.send?.([]);
