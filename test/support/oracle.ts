import { afterAll, beforeAll, describe, test } from 'vitest';
import { Database, type Mode, type OpenOptions } from '../../runtime/index.ts';
import { type Answer, answerOf, findDifference } from '../../ssb/answer.ts';
import { MODES } from './modes.ts';

/** Another engine, whose answers are taken as right. */
export interface Oracle {
  exec(script: string): Promise<void>;
  answer(sql: string): Promise<Answer>;
  close(): Promise<void>;
}

const ORACLES = {
  duckdb: async (): Promise<Oracle> => (await import('../../bench/duckdb.ts')).DuckDb.open(),
  postgres: async (): Promise<Oracle> => (await import('./postgres.ts')).Postgres.open(),
};

/** A Sinter database, whose generated code is the checked build, and an oracle that hold the same tables. */
export class Comparison {
  private constructor(
    readonly db: Database,
    readonly oracle: Oracle,
  ) {}

  /** `SINTER_SETTINGS='SET threads = 8; SET spill = always'` runs every comparison under other settings. */
  static async open(oracle: keyof typeof ORACLES, options: OpenOptions = {}): Promise<Comparison> {
    const db = await Database.open(undefined, { checked: true, ...options });
    await db.exec(process.env.SINTER_SETTINGS ?? '');
    return new Comparison(db, await ORACLES[oracle]());
  }

  /** Runs a script in both engines. */
  async exec(script: string): Promise<void> {
    await this.oracle.exec(script);
    await this.db.exec(script);
  }

  /** Throws unless both modes give the oracle's rows: in its order, if the query ends with an ORDER BY. */
  async expectSame(sql: string, expected?: Answer, modes: readonly Mode[] = MODES): Promise<void> {
    const answer = expected ?? (await this.oracle.answer(sql));
    const faults: string[] = [];
    for (const mode of modes) {
      const fault = await this.db.query(sql, [], { mode, exact: true }).then(
        (result) => findDifference(answerOf(result), answer, isOrdered(sql)),
        (error: Error) => error.stack,
      );
      if (fault) faults.push(`${mode}: ${fault}`);
    }
    if (faults.length > 0) throw new Error([sql, ...faults].join('\n'));
  }

  async close(): Promise<void> {
    await this.oracle.close();
    await this.db.close();
  }
}

/** Gives `use` an empty Sinter database and an empty oracle, and closes them afterwards. */
export async function withComparison(
  oracle: keyof typeof ORACLES,
  use: (comparison: Comparison) => Promise<void>,
  options?: OpenOptions,
): Promise<void> {
  const comparison = await Comparison.open(oracle, options);
  try {
    await use(comparison);
  } finally {
    await comparison.close();
  }
}

/** Whether a query ends with an ORDER BY. */
export function isOrdered(sql: string): boolean {
  const outer = sql.replace(/\([^()]*\)/g, '');
  return outer === sql ? /\border\s+by\b/i.test(sql) : isOrdered(outer);
}

/** Declares a test for each query: after the script `setup`, both modes give the oracle's rows. */
export function oracleSuite(
  title: string,
  oracle: keyof typeof ORACLES,
  setup: string,
  queries: readonly string[],
): void {
  describe(`${title}, against ${oracle}`, () => {
    let comparison: Comparison;
    beforeAll(async () => {
      comparison = await Comparison.open(oracle);
      await comparison.exec(setup);
    });
    afterAll(() => comparison.close());
    for (const sql of queries) test(sql.replace(/\s+/g, ' '), () => comparison.expectSame(sql));
  });
}
