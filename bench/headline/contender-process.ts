/** Holds one engine, and times what its parent sends. Nothing else runs here, so code is as cold as in a user's program. */

import { messageOf } from '../../cli/failures.ts';
import type * as Sinter from '../../runtime/index.ts';
import { type Answer, answerOf } from '../../ssb/answer.ts';

/** A statement to time. If it gives no rows, `check` is the query that shows what it did. */
export interface Task {
  readonly sql: string;
  readonly check?: string;
}

export type Outcome = { readonly milliseconds: number; readonly answer: Answer } | { readonly error: string };

interface Engine {
  /** Runs a statement and fetches its exact values. Making them comparable is left for later. */
  fetch(sql: string): Promise<() => Answer>;
  close(): Promise<void>;
}

async function openSinter(entry: string, threads: number): Promise<Engine> {
  const { Database }: typeof Sinter = await import(entry);
  const db = await Database.open(undefined, { threads });
  return {
    async fetch(sql) {
      const result = await db.query(sql, [], { exact: true });
      result.rows();
      return () => answerOf(result);
    },
    close: () => db.close(),
  };
}

async function openDuckDb(threads: number): Promise<Engine> {
  const duckdb = await (await import('../duckdb.ts')).DuckDb.open();
  await duckdb.exec(`SET threads = ${threads}`);
  return duckdb;
}

/** Leaves no pause between two tasks, in which an engine could get ahead with work in the background. */
async function perform(engine: Engine, tasks: readonly Task[]): Promise<Outcome[]> {
  const finished: (() => Outcome)[] = [];
  for (const { sql, check } of tasks) {
    try {
      const start = performance.now();
      const fetched = await engine.fetch(sql);
      const milliseconds = performance.now() - start;
      const answer = check ? await engine.fetch(check) : fetched;
      finished.push(() => ({ milliseconds, answer: answer() }));
    } catch (error) {
      finished.push(() => ({ error: messageOf(error) }));
    }
  }
  return finished.map((outcome) => outcome());
}

const [threads, entry] = process.argv.slice(2);
const engine = await (entry ? openSinter(entry, Number(threads)) : openDuckDb(Number(threads)));
process.on('message', async (tasks: Task[]) => process.send?.(await perform(engine, tasks)));
process.once('disconnect', () => engine.close());
process.send?.([]);
