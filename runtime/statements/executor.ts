import { bindStatement } from '../../frontend/sql/index.ts';
import { SinterError } from '../../ir/errors.ts';
import type { Statement } from '../../ir/statement.ts';
import { VARCHAR } from '../../ir/types.ts';
import type { Storage } from '../../storage/storage.ts';
import { vectorOf } from '../../storage/vector.ts';
import { copyTo } from '../files/copy-to.ts';
import { FileTables } from '../files/file-tables.ts';
import { insertRows } from '../files/insert.ts';
import type { DataOpener } from '../files/insert-data.ts';
import {
  checkOptions,
  EXPLAIN_RULES,
  type ExplainOptions,
  invalidArgument,
  type OpenOptions,
  QUERY_RULES,
  type QueryOptions,
} from '../options.ts';
import type { Platform } from '../platform/platform.ts';
import { type Outcome, Result } from '../results/result.ts';
import { Engines } from './engines.ts';
import { analyse, explain } from './explain.ts';
import type { Parsed } from './parse.ts';
import { StatementRun } from './run.ts';
import { NO_ROWS, queryOf, write } from './write.ts';

/** Holds an open database's tables, and runs statements on them. Its caller lets only one run at a time. */
export class Executor {
  readonly storage: Storage;
  readonly platform: Platform;
  readonly #engines: Engines;
  readonly #settings: OpenOptions;

  constructor(platform: Platform, storage: Storage, settings: OpenOptions) {
    this.storage = storage;
    this.platform = platform;
    this.#engines = new Engines(storage.memory);
    this.#settings = { ...settings };
  }

  async execute(parsed: Parsed, parameters: readonly unknown[], options: QueryOptions): Promise<Result> {
    if (!Array.isArray(parameters)) throw invalidArgument('the parameters must be an array');
    checkOptions(options, QUERY_RULES);
    const run = this.#start(parsed, options);
    return this.#resultOf(
      await this.#withBound(parsed, parameters, run, (statement) => this.#carryOut(statement, run)),
      run,
      options,
    );
  }

  async insert(table: string, open: DataOpener, options: QueryOptions): Promise<Result> {
    checkOptions(options, QUERY_RULES);
    const run = this.#start({ parseMs: 0 }, options);
    const { storage } = this;
    this.#checkWritable();
    const source = await open(run.files.notify);
    const affectedRows = await run.executing(() =>
      storage.write((catalog) => insertRows(table, source, catalog, storage.memory, run.checkpoint)),
    );
    return this.#resultOf({ names: [], rows: NO_ROWS, affectedRows }, run, options);
  }

  async explain(parsed: Parsed, options: ExplainOptions): Promise<string | Uint8Array> {
    checkOptions(options, EXPLAIN_RULES);
    const { format = 'plan' } = options;
    const run = this.#start(parsed, {});
    return this.#withBound(parsed, [], run, async (statement) => {
      const query = queryOf(statement);
      if (!query) throw new SinterError('INVALID_QUERY', 'the statement has no query to explain');
      return format === 'wasm' ? (await this.#engines.compiler()).wasm(run.lower(query)) : explain(query, format, run);
    });
  }

  /** Binds a statement, and keeps one state of the tables and of its files alive while it is in use. */
  async #withBound<T>(
    parsed: Parsed,
    parameters: readonly unknown[],
    run: StatementRun,
    use: (statement: Statement) => Promise<T>,
  ): Promise<T> {
    const catalog = this.storage.snapshot();
    const files = new FileTables(this.storage.memory, run);
    try {
      return await use(
        await files.bind((contentsOf) => bindStatement(parsed.statement, catalog, parameters, contentsOf)),
      );
    } finally {
      files.release();
      catalog.clear();
    }
  }

  #resultOf(outcome: Outcome, { stats, files }: StatementRun, { exact = false }: QueryOptions): Result {
    return new Result(outcome, { stats, notices: [...files.notices], exact, platform: this.platform });
  }

  #checkWritable(): void {
    if (this.#settings.readOnly) throw new SinterError('READ_ONLY', 'cannot write: the database is open read-only');
  }

  #start({ parseMs }: Pick<Parsed, 'parseMs'>, options: QueryOptions): StatementRun {
    const settings = this.#settings;
    const { mode = settings.mode, onNotice = settings.onNotice, onProgress = settings.onProgress } = options;
    const dataFiles = settings.fileAccess === false ? undefined : this.platform.dataFiles;
    const run = new StatementRun(this.#engines, dataFiles, { ...options, mode, onNotice, onProgress }, parseMs);
    run.checkpoint();
    return run;
  }

  async #carryOut(statement: Statement, run: StatementRun): Promise<Outcome> {
    if (statement.kind === 'query') {
      return { names: statement.query.names, rows: await run.rowsOf(statement.query), affectedRows: 0 };
    }
    if (statement.kind === 'explain') {
      const { query, format } = statement;
      const lines = (await (statement.analyze ? analyse(query, run) : explain(query, format, run)))
        .trimEnd()
        .split('\n');
      return {
        names: ['QUERY PLAN'],
        rows: { count: lines.length, vectors: [vectorOf(VARCHAR, lines)] },
        affectedRows: 0,
      };
    }
    if (statement.kind === 'copyTo') {
      const affectedRows = await copyTo(
        statement,
        async function* () {
          yield await run.rowsOf(statement.query);
        },
        run.files,
      );
      return { names: [], rows: NO_ROWS, affectedRows };
    }
    const { storage } = this;
    if (statement.kind !== 'control' || statement.action === 'checkpoint') this.#checkWritable();
    if (statement.kind === 'control') {
      await run.executing(() => storage[statement.action]());
      return { names: [], rows: NO_ROWS, affectedRows: 0 };
    }
    const affectedRows = await storage.write((catalog) => write(statement, { memory: storage.memory, catalog }, run));
    return { names: [], rows: NO_ROWS, affectedRows };
  }
}
