import { basename } from 'node:path';
import { Database, type Mode, type Result, SinterError } from '../../runtime/index.ts';
import { type Answer, answerOf, findDifference } from '../../ssb/answer.ts';
import type { DuckDb } from '../duckdb.ts';
import { writeForDuckDb } from './writes.ts';

/** A statement that takes longer counts as hanging. */
const PATIENCE_MS = 180_000;
const ORACLE_PATIENCE_MS = 30_000;

/** DuckDB took too long over a query. That is no fault of Sinter's, but stopping it may have undone a transaction. */
export class OracleTimeout extends Error {}

/** The statements whose outcome was compared, and those that a small memory limit refused, as it may. */
export interface Tally {
  passed: number;
  failed: number;
  refused: number;
}

/** A database file and DuckDB, which get the same statements. A method throws if they disagree. */
export class Trial {
  /** For the shell: all that led to the present state, and then the statement that is under way or has failed. */
  readonly script: string[] = [];
  #db?: Database;
  #isLimited = false;

  constructor(
    private readonly path: string,
    private readonly duckdb: DuckDb,
    private readonly tally: Tally,
  ) {}

  /** Opens the file, after closing it if it is open. */
  async open(checked: boolean, memoryLimit?: number): Promise<void> {
    if (checked) this.script.push('-- In the checked build:');
    if (memoryLimit) this.script.push(`-- With --memory-limit ${memoryLimit}:`);
    this.script.push(`.open ${basename(this.path)}`);
    await this.close();
    this.#db = await Database.open(this.path, { memoryLimit, checked });
    this.#isLimited = memoryLimit !== undefined;
  }

  /** Runs a script in Sinter, and its counterpart in DuckDB if it has one. */
  async exec(script: string, counterpart?: string): Promise<void> {
    this.script.push(`${script};`);
    const isDone = await this.unlessRefused((db, signal) => db.exec(script, { signal }).then(() => true));
    if (!counterpart) return;
    if (!isDone) throw new Error('it ran out of memory');
    await this.duckdb.exec(counterpart);
  }

  async write(sql: string, mode: Mode): Promise<void> {
    const result = await this.run(sql, mode);
    if (!result) return void this.script.pop();
    const [[expected]] = await this.duckdb.rows(writeForDuckDb(sql));
    if (result.affectedRows !== Number(expected)) {
      throw new Error(`it changed ${result.affectedRows} rows, expected ${expected}`);
    }
    this.tally.passed++;
  }

  /** The query must order its rows. */
  async check(sql: string, modes: readonly Mode[]): Promise<void> {
    const answer = this.expectedAnswer(sql);
    try {
      for (const mode of modes) {
        const result = await this.run(sql, mode);
        const expected = await answer;
        if (expected instanceof Error) throw expected;
        const difference = result && findDifference(answerOf(result), expected, true);
        if (difference) throw new Error(difference);
        if (result) this.tally.passed++;
        this.script.pop();
      }
    } finally {
      await answer;
    }
  }

  async close(): Promise<void> {
    await this.#db?.close();
    this.#db = undefined;
  }

  /** Gives an error rather than throwing it, since nothing awaits this while Sinter runs. */
  private async expectedAnswer(sql: string): Promise<Answer | Error> {
    let timeout: OracleTimeout | undefined;
    const timer = setTimeout(() => {
      timeout = new OracleTimeout(`DuckDB took too long over ${sql}`);
      this.duckdb.interrupt();
    }, ORACLE_PATIENCE_MS);
    return this.duckdb
      .answer(sql)
      .catch((error: Error) => timeout ?? new Error(`DuckDB failed: ${error.message}`))
      .finally(() => clearTimeout(timer));
  }

  private run(sql: string, mode: Mode): Promise<Result | undefined> {
    this.script.push(`SET mode = ${mode};\n${sql};`);
    return this.unlessRefused((db, signal) => db.query(sql, [], { mode, exact: true, signal }));
  }

  private async unlessRefused<T>(work: (db: Database, signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
    if (!this.#db) throw new Error('the database is not open');
    try {
      return await work(this.#db, AbortSignal.timeout(PATIENCE_MS));
    } catch (error) {
      if (!(this.#isLimited && error instanceof SinterError && error.code === 'OUT_OF_MEMORY')) throw error;
      this.tally.refused++;
      return undefined;
    }
  }
}
