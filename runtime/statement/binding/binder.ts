import {
  type Answers,
  bindStatement,
  type Environment,
  filesNeeded,
  namespaceOf,
  type StatementClock,
} from '../../../frontend/sql/index.ts';
import type { CatalogInfo } from '../../../ir/catalog.ts';
import { expected } from '../../../ir/errors.ts';
import { ParameterTrace } from '../../../ir/expressions/parameter-trace.ts';
import type { FileReference } from '../../../ir/files.ts';
import { spelledByValue } from '../../../ir/fingerprint.ts';
import { GenericPlan } from '../../../ir/optimiser/generic-plan.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { declaredCatalog } from '../../../storage/internal/declared.ts';
import type { ParsedTypedQuery } from '../../api/typescript/chains.ts';
import type { UserFunctions } from '../../api/typescript/functions.ts';
import type { BoundCall } from '../../cluster/driver.ts';
import type { FileTables } from '../../external/tables/file-tables.ts';
import { RecentlyUsed } from '../../recently-used.ts';
import { searchPathOf } from '../../session/settings.ts';
import type { StatementContext } from '../context.ts';
import { GenericPlans, type PlanVariant } from './generic-plans.ts';
import type { Parsed } from './parser.ts';

/** A bound statement, and how the user's functions in it run. */
export interface StatementBinding {
  readonly statement: Statement;
  readonly notes: ReadonlySet<string>;
  /** What the caller is to hear each time that it runs. */
  readonly notices: ReadonlySet<string>;
  readonly readsFiles?: boolean;
  /** What it was bound from, if it reads files and the database has a cluster. */
  readonly origins?: Pick<BoundCall, 'environment' | 'references'>;
}

interface KnownBinding extends StatementBinding {
  readonly references: readonly FileReference[];
  /** What those stood for. */
  readonly tables: readonly TableSource[];
  /** That of the generic plan from which it was made. */
  readonly trace?: ParameterTrace;
}

const isSqlQuery = (parsed: Parsed | ParsedTypedQuery): boolean =>
  'statement' in parsed && 'SelectStmt' in parsed.statement.tree;

/** Binds SQL or a typed query, with no cache. */
export const bindParsed = (
  parsed: Parsed | ParsedTypedQuery,
  parameters: readonly unknown[],
  environment: Environment,
): Statement =>
  'bind' in parsed
    ? parsed.bind(environment)
    : bindStatement(parsed.statement, environment.catalog, parameters, environment);

/**
 * Binds statements, and remembers recent queries by their cache key and parameters. It forgets them all when a table,
 * a view or a function changes, never keeps one that reads the clock or whose columns depend on the data, and uses one
 * that reads files only while those have the same tables. So an entry cannot be stale. A query of stored tables also
 * leaves a generic plan, from which its next parameters get their query without binding or optimising.
 */
export class StatementBinder {
  readonly #functions: UserFunctions;
  readonly #known = new RecentlyUsed<KnownBinding>(256, 2 ** 19);
  readonly #generic = new GenericPlans();
  #version = '';

  /** With `standIns`, it binds to those in the place of each catalog. The caller then sees to it that they fit. */
  constructor(
    functions: UserFunctions,
    private readonly standIns?: CatalogInfo,
  ) {
    this.#functions = functions;
  }

  async bind(
    parsed: Parsed | ParsedTypedQuery,
    parameters: readonly unknown[],
    stored: Catalog,
    files: FileTables,
    began: StatementClock,
    answers: Answers & { readonly size: number },
    context: StatementContext,
  ): Promise<StatementBinding> {
    const version = `${this.standIns ? '' : stored.version} ${this.#functions.version}`;
    if (version !== this.#version) for (const cache of [this.#known, this.#generic]) cache.clear();
    this.#version = version;
    const dividesAsDoubles = context.settings.integer_division === 'off';
    const nestedValues = context.settings.nested_values === 'on';
    const { timezone, database, search_path } = context.settings;
    const textKey = spelledByValue([
      version,
      nestedValues,
      dividesAsDoubles,
      timezone,
      database,
      search_path,
      parameters.length,
      parsed.cacheKey,
    ]);
    const key = textKey + spelledByValue(parameters);
    const entry = this.#known.get(key);
    const known = entry?.trace?.isSpoiled ? undefined : entry;
    if (known?.references.length === 0) return known;

    const given = [...parameters, began];
    const planned = (query: Query, { plan, notes, notices, readsClock }: PlanVariant): StatementBinding => {
      const binding = {
        statement: { kind: 'query', query: context.instance.plans.adopt(query) },
        notes,
        notices,
      } as const;
      if (!readsClock) this.#known.set(key, { ...binding, references: [], tables: [], trace: plan.trace });
      return binding;
    };
    const isGeneric = isSqlQuery(parsed) && this.#generic.admits(textKey, parameters.length);
    // A generic plan repeats the casts of its parameters, and those depend on the zone just as binding does.
    const found = isGeneric && context.planning(() => context.inZone(() => this.#generic.find(textKey, given)));
    if (found) return planned(found.query, found);

    const catalog = this.standIns ?? declaredCatalog(stored);
    const searchPath = searchPathOf(context.settings);
    const namespace = namespaceOf(catalog, searchPath);
    const references =
      known?.references ??
      ('bind' in parsed ? parsed.filesNeeded(namespace) : filesNeeded(parsed.statement, namespace, parameters));

    const trace = isGeneric && references.length === 0 ? new ParameterTrace(given) : undefined;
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
    let readsSession = false;
    const sequences = () => {
      readsSession = true;
      return context.sequences;
    };
    let latest: Environment | undefined;
    const bindIn = (environment: Environment): Statement => {
      latest = environment;
      return context.inZone(() => bindParsed(parsed, parameters, environment));
    };
    const tables = await files.open(references, (contentsOf) =>
      bindIn({
        catalog,
        searchPath,
        contentsOf,
        functions,
        clock,
        sequences,
        onTypeRead,
        answers,
        trace,
        nestedValues,
        dividesAsDoubles,
        notify: (notice) => notices.add(notice),
      }),
    );
    if (known && tables?.every((table, at) => table === known.tables[at])) return known;

    const statement = files.bind();
    await files.tell((opened) => opened.fitTo?.(statement, readsTypes));
    if (context.instance.driver && latest && references.length > 0)
      return {
        statement,
        notes,
        notices,
        readsFiles: true,
        origins: { environment: latest, references: files.references },
      };
    const isReusable = statement.kind === 'query' && !statement.asker && answers.size === 0 && !readsSession;
    if (isReusable && trace) {
      const optimised = await context.optimise(statement.query);
      return context.planning(() => {
        const variant = { plan: new GenericPlan(optimised, trace), notes, notices, readsClock };
        this.#generic.add(textKey, variant);
        return planned(expected(variant.plan.instantiate(given, false), 'query of a generic plan'), variant);
      });
    }
    const binding = { statement, notes, notices, readsFiles: references.length > 0 };
    if (isReusable && tables && !readsClock) this.#known.set(key, { ...binding, references, tables });
    return binding;
  }
}
