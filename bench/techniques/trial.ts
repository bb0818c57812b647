import { Database } from '../../runtime/index.ts';
import { type Answer, answerOf, findDifference } from '../../ssb/answer.ts';
import { race } from '../timing.ts';

/** What a query cost under some settings, and what it answered. */
export interface Trial {
  readonly milliseconds: number;
  readonly peakBytes: number;
  readonly answer: Answer;
}

/** Gives `use` an empty database that compiles every query, and closes it afterwards. */
export async function withDatabase(use: (db: Database) => Promise<void>): Promise<void> {
  const db = await Database.open(undefined, { mode: 'compiled' });
  try {
    await use(db);
  } finally {
    await db.close();
  }
}

interface TrialOptions {
  readonly runs: number;
  /** Such as `operate_on_runs = off`. All other settings have their defaults. */
  readonly setting?: string;
  /** A trial whose rows this one must give, in the same order. */
  readonly reference?: Trial;
}

/** Times a query on one thread, warm. */
export async function runTrial(db: Database, sql: string, { runs, setting, reference }: TrialOptions): Promise<Trial> {
  await db.exec(`SET threads = 1; ${setting ? `SET ${setting}` : ''}`);
  try {
    const result = await db.query(sql, [], { exact: true });
    const answer = answerOf(result);
    const difference = reference && findDifference(answer, reference.answer, true);
    if (difference) throw new Error(difference);
    const [milliseconds] = await race([async () => (await db.query(sql)).rows()], runs, 1);
    return { milliseconds, peakBytes: result.stats.peakBytes, answer };
  } finally {
    await db.exec('RESET ALL');
  }
}

/** The best time, in ms, that a query takes to execute on one thread under each setting. They take turns, and must agree on the rows. */
export async function raceSettings(db: Database, sql: string, settings: readonly string[], runs: number) {
  const best = settings.map(() => Infinity);
  let reference: Answer | undefined;
  for (let run = 0; run <= runs; run++) {
    for (const [at, setting] of settings.entries()) {
      await db.exec(`SET threads = 1; SET ${setting}`);
      const result = await db.query(sql, [], { exact: run === 0 });
      best[at] = Math.min(best[at], result.stats.executeMs);
      if (run > 0) continue;
      reference ??= answerOf(result);
      const difference = findDifference(answerOf(result), reference, false);
      if (difference) throw new Error(difference);
    }
  }
  await db.exec('RESET ALL');
  return best;
}
