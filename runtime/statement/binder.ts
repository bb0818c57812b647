import { bindStatement, type Environment, filesNeeded, type StatementClock } from '../../frontend/sql/index.ts';
import { type FingerprintRules, fingerprintOf } from '../../ir/fingerprint.ts';
import type { Statement } from '../../ir/statement.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import type { ParsedTypedQuery } from '../api/typescript/chains.ts';
import type { UserFunctions } from '../api/typescript/functions.ts';
import type { FileTables } from '../external/file-tables.ts';
import { RecentlyUsed } from '../recently-used.ts';
import type { Parsed } from './parser.ts';

/** A bound statement, and how the user's functions in it run. */
export interface StatementBinding {
  readonly statement: Statement;
  readonly notes: ReadonlySet<string>;
}

const BY_VALUE: FingerprintRules = {
  hasIdentity: () => true,
  essenceOf(object) {
    if (object instanceof Date) return { time: object.getTime() };
    return object instanceof Uint8Array ? { bytes: object.join() } : { fields: Object.entries(object) };
  },
};

/**
 * Binds statements, and remembers recent queries by their cache key and parameters. It forgets them all when a table,
 * a view or a function changes, and never keeps one that reads a file or the clock. So an entry cannot be stale.
 */
export class StatementBinder {
  readonly #functions: UserFunctions;
  readonly #known = new RecentlyUsed<StatementBinding>(64, 2 ** 18);
  #version = '';

  constructor(functions: UserFunctions) {
    this.#functions = functions;
  }

  async bind(
    parsed: Parsed | ParsedTypedQuery,
    parameters: readonly unknown[],
    catalog: Catalog,
    files: FileTables,
    began: StatementClock,
  ): Promise<StatementBinding> {
    const version = `${catalog.version} ${this.#functions.version}`;
    if (version !== this.#version) this.#known.clear();
    this.#version = version;
    const { key } = fingerprintOf([version, parsed.cacheKey, parameters], BY_VALUE);
    const known = this.#known.get(key);
    if (known) return known;

    const notes = new Set<string>();
    const functions = this.#functions.entries(notes);
    let readsClock = false;
    const clock = (): StatementClock => {
      readsClock = true;
      return began;
    };
    const bindIn = (environment: Environment): Statement =>
      'bind' in parsed ? parsed.bind(environment) : bindStatement(parsed.statement, catalog, parameters, environment);
    const needed = 'bind' in parsed ? parsed.filesNeeded(catalog) : filesNeeded(parsed.statement, catalog, parameters);
    const statement = await files.bind(needed, (contentsOf) => bindIn({ catalog, contentsOf, functions, clock }));
    const binding = { statement, notes };
    return statement.kind === 'query' && needed.length === 0 && !readsClock ? this.#known.set(key, binding) : binding;
  }
}
