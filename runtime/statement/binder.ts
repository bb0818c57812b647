import {
  type Answers,
  bindStatement,
  type Environment,
  filesNeeded,
  type StatementClock,
} from '../../frontend/sql/index.ts';
import type { FileReference } from '../../ir/files.ts';
import { type FingerprintRules, fingerprintOf } from '../../ir/fingerprint.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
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
  /** What the caller is to hear each time that it runs. */
  readonly notices: ReadonlySet<string>;
}

interface KnownBinding extends StatementBinding {
  readonly references: readonly FileReference[];
  /** What those stood for. */
  readonly tables: readonly TableSource[];
}

const BY_VALUE: FingerprintRules = {
  hasIdentity: () => true,
  essenceOf(object) {
    if (object instanceof Date) return { time: object.getTime() };
    if (object instanceof Map) return { entries: [...object] };
    return object instanceof Uint8Array ? { bytes: object.join() } : { fields: Object.entries(object) };
  },
};

/**
 * Binds statements, and remembers recent queries by their cache key and parameters. It forgets them all when a table,
 * a view or a function changes, never keeps one that reads the clock or whose columns depend on the data, and uses one that reads files only while those
 * have the same tables. So an entry cannot be stale.
 */
export class StatementBinder {
  readonly #functions: UserFunctions;
  readonly #known = new RecentlyUsed<KnownBinding>(64, 2 ** 18);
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
    answers: Answers,
    nestedValues: boolean,
  ): Promise<StatementBinding> {
    const version = `${catalog.version} ${this.#functions.version}`;
    if (version !== this.#version) this.#known.clear();
    this.#version = version;
    const { key } = fingerprintOf([version, parsed.cacheKey, nestedValues, parameters], BY_VALUE);
    const known = this.#known.get(key);
    if (known?.references.length === 0) return known;
    const references =
      known?.references ??
      ('bind' in parsed ? parsed.filesNeeded(catalog) : filesNeeded(parsed.statement, catalog, parameters));

    const [notes, notices] = [new Set<string>(), new Set<string>()];
    const functions = this.#functions.entries(notes);
    let readsClock = false;
    const clock = (): StatementClock => {
      readsClock = true;
      return began;
    };
    let readsTypes = false;
    const onTypeRead = (): void => {
      readsTypes = true;
    };
    const bindIn = (environment: Environment): Statement =>
      'bind' in parsed ? parsed.bind(environment) : bindStatement(parsed.statement, catalog, parameters, environment);
    const tables = await files.open(references, (contentsOf) =>
      bindIn({
        catalog,
        contentsOf,
        functions,
        clock,
        onTypeRead,
        answers,
        nestedValues,
        notify: (notice) => notices.add(notice),
      }),
    );
    if (known && tables?.every((table, at) => table === known.tables[at])) return known;

    const statement = files.bind();
    await files.tell((opened) => opened.fitTo?.(statement, readsTypes));
    const binding = { statement, notes, notices };
    const isLasting = statement.kind === 'query' && !statement.asker && answers.size === 0 && !readsClock;
    if (isLasting && tables) this.#known.set(key, { ...binding, references, tables });
    return binding;
  }
}
