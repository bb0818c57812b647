import { messageOf } from '../../../cli/failures.ts';
import { Database, SinterError } from '../../../runtime/index.ts';
import type { Engine } from '../../../ssb/answer.ts';
import { differenceFrom } from './recorded-rows.ts';

/** A step with rows is a query. Any other sets the database up for those that follow. */
export interface Script {
  readonly name: string;
  readonly steps: readonly { readonly sql: string; readonly rows?: readonly (readonly unknown[])[] }[];
}

/** What came of one query. It is `blocked` if it went wrong after a step that should have set it up had failed. */
export interface Outcome {
  readonly verdict: 'right' | 'error' | 'blocked' | 'other rows';
  /** The script's name and the number of the step. */
  readonly place: string;
  readonly sql: string;
  readonly detail: string;
}

const TIMEOUT_MS = 20_000;

const describe = (error: unknown): string =>
  `${error instanceof SinterError ? error.code : 'THROWN'}: ${messageOf(error)}`;

/** Runs a script in a new database, and gives an outcome for each query. */
export async function runScript({ name, steps }: Script, mode: Engine): Promise<Outcome[]> {
  const db = await Database.open(undefined, { mode, threads: 1, networkAccess: false });
  const outcomes: Outcome[] = [];
  let blocker: Pick<Outcome, 'sql' | 'detail'> | undefined;
  for (const [at, { sql, rows }] of steps.entries()) {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    if (!rows) {
      await db.exec(sql, { signal }).catch((error) => {
        blocker ??= { sql, detail: describe(error) };
      });
      continue;
    }
    const report = (verdict: Outcome['verdict'], detail = '', isExcused = false) =>
      outcomes.push({
        place: `${name}:${at + 1}`,
        ...(blocker && isExcused ? { verdict: 'blocked', ...blocker } : { verdict, sql, detail }),
      });
    try {
      const difference = differenceFrom(rows, await db.query(sql, [], { exact: true, signal }));
      if (difference) report('other rows', difference, true);
      else report('right');
    } catch (error) {
      report('error', describe(error), /does not exist/.test(messageOf(error)));
    }
  }
  await db.close();
  return outcomes;
}
