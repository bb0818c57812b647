import { bindStatement } from '../../frontend/sql/index.ts';
import { SinterError } from '../../ir/errors.ts';
import type { Statement } from '../../ir/statement.ts';
import { VARCHAR } from '../../ir/types.ts';
import type { Catalog } from '../../storage/catalog.ts';
import type { Storage } from '../../storage/storage.ts';
import { vectorOf } from '../../storage/vector.ts';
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
    const outcome = await this.#withSnapshot((catalog) => {
      const statement = run.planning(() => bindStatement(parsed.statement, catalog, parameters));
      // The snapshot would keep in use the very space that ROLLBACK or CHECKPOINT is to free.
      if (statement.kind === 'control') catalog.clear();
      return this.#carryOut(statement, run);
    });
    return new Result(outcome, run.stats, options.exact ?? false);
  }

  async explain(parsed: Parsed, options: ExplainOptions): Promise<string | Uint8Array> {
    checkOptions(options, EXPLAIN_RULES);
    const { format = 'plan' } = options;
    return this.#withSnapshot(async (catalog) => {
      const query = queryOf(bindStatement(parsed.statement, catalog, []));
      if (!query) throw new SinterError('INVALID_QUERY', 'the statement has no query to explain');
      const run = this.#start(parsed, {});
      return format === 'wasm' ? (await this.#engines.compiler()).wasm(run.lower(query)) : explain(query, format, run);
    });
  }

  /** Keeps one state of the tables alive for the length of a statement. */
  async #withSnapshot<T>(use: (catalog: Catalog) => Promise<T>): Promise<T> {
    const catalog = this.storage.snapshot();
    try {
      return await use(catalog);
    } finally {
      catalog.clear();
    }
  }

  #start({ parseMs }: Parsed, { mode = this.#settings.mode ?? 'auto', signal }: QueryOptions): StatementRun {
    const run = new StatementRun(this.#engines, mode, signal, parseMs);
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
    const { storage, platform } = this;
    if (this.#settings.readOnly && (statement.kind !== 'control' || statement.action === 'checkpoint')) {
      throw new SinterError('READ_ONLY', 'cannot write: the database is open read-only');
    }
    if (statement.kind === 'control') {
      await run.executing(() => storage[statement.action]());
      return { names: [], rows: NO_ROWS, affectedRows: 0 };
    }
    const affectedRows = await storage.write((catalog) =>
      write(statement, { memory: storage.memory, catalog, platform }, run),
    );
    return { names: [], rows: NO_ROWS, affectedRows };
  }
}
