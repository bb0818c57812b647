import { readClock } from '../../frontend/sql/index.ts';
import { invalidArgument, SinterError } from '../../ir/errors.ts';
import type { Statement } from '../../ir/statement.ts';
import type { Storage } from '../../storage/internal/storage.ts';
import type { Rows } from '../../storage/vectors/vector.ts';
import { type Outcome, Result } from '../api/results/result.ts';
import type { Chained } from '../api/typescript/chains.ts';
import { UserFunctions } from '../api/typescript/functions.ts';
import { FileTables } from '../external/file-tables.ts';
import { insertRows } from '../external/insert.ts';
import type { DataOpener } from '../external/insert-data.ts';
import {
  checkOptions,
  EXPLAIN_RULES,
  type ExplainOptions,
  type OpenOptions,
  QUERY_RULES,
  type QueryOptions,
} from '../options.ts';
import type { Platform } from '../platform/platform.ts';
import { Engines } from '../session/instance.ts';
import { Settings } from '../session/settings.ts';
import { Binder } from './binder.ts';
import { StatementRun } from './context.ts';
import { affecting, carryOut, checkWritable, type DatabaseState } from './dispatch.ts';
import { explain } from './explain.ts';
import type { Parsed } from './parser.ts';
import { queryOf } from './write.ts';

/** One call of a statement. */
export interface Call {
  readonly parsed: Parsed | Chained;
  readonly parameters: readonly unknown[];
  readonly options: QueryOptions;
  /** Lets other statements start. It is called once this one is known to read nothing but its snapshot. */
  readonly endTurn?: () => void;
}

/** A bound statement. Until `release`, it keeps one state of the tables and of its files alive. */
interface Bound {
  readonly statement: Statement;
  readonly run: StatementRun;
  release(): void;
}

/** Holds an open database's tables, and runs statements on them. Its caller gives them their turns. */
export class Executor implements DatabaseState {
  readonly storage: Storage;
  readonly platform: Platform;
  readonly settings: Settings;
  readonly readOnly: boolean;
  readonly functions = new UserFunctions();
  readonly #binder = new Binder(this.functions);
  readonly #engines: Engines;
  readonly #options: OpenOptions;

  constructor(platform: Platform, storage: Storage, options: OpenOptions) {
    this.storage = storage;
    this.platform = platform;
    this.settings = new Settings(options, platform.threads.cores);
    this.readOnly = options.readOnly ?? false;
    this.#engines = new Engines(storage.memory, platform);
    this.#options = { ...options };
  }

  async execute(call: Call): Promise<Result> {
    const { statement, run, release } = await this.#bind(call);
    try {
      return this.#resultOf(await carryOut(statement, this, run), run, call.options);
    } finally {
      release();
    }
  }

  /** A query's result in batches, of which only a sole one is empty. Any other statement has one result. */
  async *stream(call: Call): AsyncGenerator<Result, void> {
    const { statement, run, release } = await this.#bind(call);
    try {
      if (statement.kind !== 'query') {
        yield this.#resultOf(await carryOut(statement, this, run), run, call.options);
        return;
      }
      const { names } = statement.query;
      for await (const rows of withoutEmpty(run.batchesOf(statement.query))) {
        yield this.#resultOf({ names, rows, affectedRows: 0 }, run, call.options);
      }
    } finally {
      release();
    }
  }

  async insert(table: string, open: DataOpener, options: QueryOptions): Promise<Result> {
    checkOptions(options, QUERY_RULES);
    const run = this.#start({ parseMs: 0 }, options);
    const { storage } = this;
    checkWritable(this);
    const clock = readClock(storage.transactionStart);
    const source = await open(run.files.notify, run.engines.memory.limit);
    const affectedRows = await run.executing(() =>
      storage.write((catalog) => insertRows(table, source, catalog, storage.memory, run.files.threads, clock)),
    );
    return this.#resultOf(affecting(affectedRows), run, options);
  }

  async explain(parsed: Call['parsed'], options: ExplainOptions): Promise<string | Uint8Array> {
    checkOptions(options, EXPLAIN_RULES);
    const { format = 'plan' } = options;
    const { statement, run, release } = await this.#bind({ parsed, parameters: [], options: {} });
    try {
      const query = queryOf(statement);
      if (!query) throw new SinterError('INVALID_QUERY', 'the statement has no query to explain');
      return format === 'wasm'
        ? (await run.compiler()).wasm(await run.lower(query))
        : await explain(query, format, run);
    } finally {
      release();
    }
  }

  close(): Promise<void> {
    this.#engines.close();
    return this.storage.close();
  }

  async #bind({ parsed, parameters, options, endTurn }: Call): Promise<Bound> {
    if (!Array.isArray(parameters)) throw invalidArgument('the parameters must be an array');
    checkOptions(options, QUERY_RULES);
    const { pacer } = this.#engines;
    if (pacer.isDue) await pacer.pause();
    const run = this.#start(parsed, options);
    const catalog = this.storage.snapshot();
    const clock = readClock(this.storage.transactionStart);
    const files = new FileTables(this.storage.memory, run);
    const release = (): void => {
      files.release();
      catalog.clear();
    };
    try {
      const { statement, notes } = await this.#binder.bind(parsed, parameters, catalog, files, clock);
      run.notes = notes;
      // The snapshot would keep in use the very space that ROLLBACK or CHECKPOINT is to free.
      if (statement.kind === 'control') catalog.clear();
      if (statement.kind === 'query' || statement.kind === 'explain') endTurn?.();
      if (pacer.isDue) await pacer.pause();
      run.checkpoint();
      return { statement, run, release };
    } catch (error) {
      release();
      throw error;
    }
  }

  #resultOf(outcome: Outcome, { stats, files }: StatementRun, { exact = false }: QueryOptions): Result {
    return new Result(outcome, { stats, notices: [...files.notices], exact, platform: this.platform });
  }

  #start({ parseMs }: Pick<Parsed, 'parseMs'>, options: QueryOptions): StatementRun {
    const opened = this.#options;
    const { onNotice = opened.onNotice, onProgress = opened.onProgress } = options;
    const files = opened.fileAccess === false ? undefined : this.platform;
    const run = new StatementRun(
      this.#engines,
      files,
      this.settings.values,
      { ...options, onNotice, onProgress },
      parseMs,
    );
    run.checkpoint();
    return run;
  }
}

/** The batches that have rows, or else the last. */
async function* withoutEmpty(batches: AsyncIterable<Rows>): AsyncIterable<Rows> {
  let empty: Rows | undefined;
  let found = false;
  for await (const rows of batches) {
    found ||= rows.count > 0;
    if (rows.count > 0) yield rows;
    else empty = rows;
  }
  if (empty && !found) yield empty;
}
