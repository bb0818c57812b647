import { messageOf } from '../cli/failures.ts';
import { Database } from '../runtime/index.ts';
import { type Answer, answerOf, type Engine, findDifference } from '../ssb/answer.ts';
import { DuckDb } from './duckdb.ts';

/** Sinter and DuckDB with the same tables, on one thread each until `SET threads` says otherwise. */
export class Engines {
  private constructor(
    readonly sinter: Database,
    readonly duckdb: DuckDb,
  ) {}

  static async load(load: (engines: Engines) => Promise<unknown>): Promise<Engines> {
    const engines = new Engines(await Database.open(undefined, { threads: 1 }), await DuckDb.open());
    await load(engines);
    return engines;
  }

  /** Runs a script in both. */
  async exec(script: string): Promise<void> {
    await this.sinter.exec(script);
    await this.duckdb.exec(script);
  }

  /** Says how Sinter's answer differs from DuckDB's, if it does. The query must order its rows. */
  async findFault(sql: string, mode: Engine, known?: Answer): Promise<string | undefined> {
    const expected = known ?? (await this.duckdb.answer(sql));
    const fault = await this.sinter
      .query(sql, [], { mode, exact: true })
      .then((result) => findDifference(answerOf(result), expected, true), messageOf);
    return fault && `${mode}: ${fault}`;
  }

  /** Throws what `findFault` finds. */
  async check(sql: string, mode: Engine): Promise<void> {
    const fault = await this.findFault(sql, mode);
    if (fault) throw new Error(fault);
  }

  async close(): Promise<void> {
    await this.sinter.close();
    await this.duckdb.close();
  }
}
