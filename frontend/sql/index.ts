import type { CatalogInfo, ViewInfo } from '../../ir/catalog.ts';
import type { FileReference } from '../../ir/files.ts';
import type { Query } from '../../ir/plans/plan.ts';
import { SequenceUse } from '../../ir/sequences.ts';
import type { Statement } from '../../ir/statement.ts';
import type { BindContext } from './context.ts';
import { checkParameters, instantLiteral, watched } from './expressions/parameters.ts';
import { Nesting, withinStack } from './limits.ts';
import { namespaceOf } from './names/relations.ts';
import { type Address, databaseNamed, type Namespace, searchedSchemas } from './names/search-path.ts';
import { ViewReaders } from './plans/view-readers.ts';
import { bindView } from './queries/from/tables.ts';
import { bindQuery } from './queries/query.ts';
import { Question } from './questions.ts';
import { filesRead } from './statements/files-read.ts';
import { bindAnyStatement } from './statements/statement.ts';
import { type ParsedStatement, parseStatement } from './syntax/parse.ts';
import { unsupported } from './syntax/refusals.ts';

export { locateGiven, namespaceOf } from './names/relations.ts';
export type { Address, Namespace } from './names/search-path.ts';
export type { Answers } from './questions.ts';
export { filesOfViews } from './statements/files-read.ts';
export { changesCatalog } from './statements/statement.ts';
export { writesInWith } from './statements/with-writes.ts';
export { type ParsedStatement, parseSql } from './syntax/parse.ts';

function noFiles(): never {
  throw unsupported('reading a file here');
}

export interface StatementClock {
  readonly statement: Date;
  readonly transaction: Date;
}

/** The clock of a statement that begins now, perhaps within a transaction that began earlier. */
export function readClock(transaction?: Date): StatementClock {
  const statement = new Date();
  return { statement, transaction: transaction ?? statement };
}

/** What a statement can name: tables, files, the user's functions, and the times at which it and its transaction began. */
export type Environment = Pick<BindContext, 'catalog'> &
  Partial<
    Pick<
      BindContext,
      | 'answers'
      | 'contentsOf'
      | 'dividesAsDoubles'
      | 'functions'
      | 'onTypeRead'
      | 'nestedValues'
      | 'notify'
      | 'searchPath'
      | 'sequences'
      | 'trace'
    >
  > & {
    clock?(): StatementClock;
  };

function contextOf(
  { text, tree }: ParsedStatement,
  environment: Environment,
  parameters: readonly unknown[],
): BindContext {
  const { catalog, contentsOf = noFiles, functions = new Map(), clock = readClock, trace } = environment;
  let began: StatementClock | undefined;
  const startOf = (span: keyof StatementClock) => () => {
    began ??= clock();
    return (
      trace?.constant((given) => instantLiteral((given.at(-1) as StatementClock)[span])) ?? instantLiteral(began[span])
    );
  };
  const namespace = namespaceOf(catalog, environment.searchPath);
  return {
    ...namespace,
    currentPath: () => ({ database: namespace.searchPath.database, schemas: searchedSchemas(namespace) }),
    contentsOf,
    functions,
    sequences: environment.sequences ?? (() => new SequenceUse()),
    text,
    tree,
    parameters: trace ? watched(parameters, trace) : parameters,
    trace,
    answers: environment.answers ?? new Map(),
    now: startOf('transaction'),
    statementStart: startOf('statement'),
    onTypeRead: environment.onTypeRead,
    nestedValues: environment.nestedValues,
    dividesAsDoubles:
      environment.dividesAsDoubles && !('ViewStmt' in tree || 'CreateStmt' in tree || 'AlterTableStmt' in tree),
    notify: environment.notify,
    nesting: new Nesting(),
    ctes: new Map(),
    viewReaders: new ViewReaders(),
    dependencies: new Map(),
    bindQuery,
  };
}

/** For binding what no statement spells out, such as the check of a constraint. */
export const contextFor = (environment: Environment): BindContext =>
  contextOf(parseStatement('SELECT'), environment, []);

/** The files that binding the statement will ask its environment for. */
export function filesNeeded(
  parsed: ParsedStatement,
  namespace: Namespace,
  parameters: readonly unknown[],
): FileReference[] {
  checkParameters(parameters, parsed.parameterCount);
  return withinStack(() => filesRead(parsed, namespace, parameters));
}

/** Resolves a statement's names and types against the tables as they are now, and plans its query. It may give a {@link Question}'s query instead. */
export function bindStatement(
  parsed: ParsedStatement,
  catalog: CatalogInfo,
  parameters: readonly unknown[],
  others: Omit<Environment, 'catalog'> = {},
): Statement {
  checkParameters(parameters, parsed.parameterCount);
  try {
    return withinStack(() => bindAnyStatement(parsed.tree, contextOf(parsed, { ...others, catalog }, parameters)));
  } catch (error) {
    if (error instanceof Question) return { kind: 'query', query: error.query, asker: error.asker };
    throw error;
  }
}

/** Plans the query of a view, for a reader that is not SQL. */
export const bindStoredView = (view: ViewInfo, { catalog }: Address, environment: Environment): Query =>
  withinStack(() => {
    const context = contextOf(parseStatement(view.sql), environment, []);
    return bindView(view, { ...context, catalog: databaseNamed(catalog.database, context) });
  });
