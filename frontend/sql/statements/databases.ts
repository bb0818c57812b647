import type { CheckPointStmt, VacuumRelation, VacuumStmt } from 'libpg-query';
import type { CatalogInfo, TableInfo } from '../../../ir/catalog.ts';
import { invalidArgument } from '../../../ir/errors.ts';
import { constantOf } from '../../../ir/functions/typing/constants.ts';
import { DEFAULT_SCHEMA } from '../../../ir/qualified-names.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { addressOf, isTaken, positionOfColumn, tableAt } from '../names/relations.ts';
import { EMPTY_SCOPE } from '../names/scope.ts';
import { databaseNamed, findDatabase, findSchema, unknownSchema } from '../names/search-path.ts';
import { unknownName } from '../names/suggestions.ts';
import type { Attach, Detach, Use } from '../syntax/extensions.ts';
import { bodyOf, findAll, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { spellName } from '../syntax/spelling.ts';

const currentDatabase = (context: BindContext): CatalogInfo => databaseNamed(context.searchPath.database, context);

export function bindAttach({ path: node, name, readOnly, ifNotExists }: Attach, context: BindContext): Statement {
  const path = constantOf(binderFor(context, EMPTY_SCOPE, 'ATTACH').bind(node))?.value;
  if (typeof path !== 'string' || path === '') throw invalidArgument('ATTACH takes the path of a file, as text');
  const stem = path === ':memory:' ? 'memory' : path.replace(/^.*[\\/]|\.[^\\/]*$/gs, '');
  if (!name && stem === '') throw invalidQuery('the database needs a name; add AS and one');
  return { kind: 'administer', action: 'attach', path, name: name ?? stem, readOnly, ifNotExists };
}

export function bindDetach({ name, ifExists }: Detach, context: BindContext): Statement {
  const catalog = ifExists ? findDatabase(name, context) : databaseNamed(name, context);
  if (catalog === context.databases[0]) throw invalidQuery(`database "${name}" was opened, and cannot be detached`);
  if (catalog && catalog === findDatabase(context.searchPath.database, context))
    throw invalidQuery(`database "${name}" is in use; USE another first`);
  return { kind: 'administer', action: 'detach', name };
}

/** `USE database`, `USE database.schema` or `USE schema`. */
export function bindUse({ name, schema }: Use, context: BindContext): Statement {
  const named = schema === undefined ? findDatabase(name, context) : databaseNamed(name, context);
  const catalog = named ?? currentDatabase(context);
  const found = findSchema(schema ?? (named ? DEFAULT_SCHEMA : name), catalog);
  if (found) return { kind: 'use', values: { database: catalog.database, search_path: spellName(found) } };
  if (schema !== undefined) throw unknownSchema(schema, catalog);
  const known = [...context.databases.map(({ database }) => database), ...catalog.schemas()];
  throw unknownName('UNDEFINED_TABLE', 'database or schema', name, known);
}

export function bindCheckpoint({ database }: CheckPointStmt, context: BindContext): Statement {
  const catalog = databaseNamed(database ?? context.searchPath.database, context);
  return { kind: 'administer', action: 'checkpoint', name: catalog.database };
}

/** What is always done, or makes no difference. */
const VACUUM_OPTIONS = ['analyze', 'analyse', 'freeze', 'full', 'verbose'];

/** VACUUM and ANALYZE, of the current database, of another, or of some tables of one. */
export function bindVacuum({ options = [], rels = [], is_vacuumcmd }: VacuumStmt, context: BindContext): Statement {
  const given = findAll('DefElem', options).map(({ defname = '' }) => defname);
  const stray = given.find((option) => !VACUUM_OPTIONS.includes(option));
  if (stray) throw unsupported(`the option ${stray.toUpperCase()} of ${context.text.command()}`);
  const subjects = rels.map((node) => subjectOf(bodyOf('VacuumRelation', node), context));
  const { catalog = currentDatabase(context) } = subjects[0] ?? {};
  const tables = subjects.length > 0 ? subjects.flatMap((subject) => subject.tables) : catalog.tables();
  if (!is_vacuumcmd) return { kind: 'analyze', tables };
  if (subjects.some((subject) => subject.catalog !== catalog))
    throw invalidQuery('VACUUM takes tables of one database');
  const analyzes = given.some((option) => option.startsWith('analy'));
  return {
    kind: 'administer',
    action: 'vacuum',
    name: catalog.database,
    tables: tables.map(({ name }) => name),
    analyzes,
  };
}

function subjectOf(
  { relation, va_cols }: VacuumRelation,
  context: BindContext,
): { catalog: CatalogInfo; tables: readonly TableInfo[] } {
  const range = present(relation);
  const address = addressOf(range, context);
  const mayBeDatabase = !range.schemaname && !va_cols && !isTaken(address.name, address.catalog);
  const database = mayBeDatabase && findDatabase(present(range.relname), context);
  if (database) return { catalog: database, tables: database.tables() };
  const table = context.text.at(range, () => tableAt(address));
  for (const column of stringsOf(va_cols)) positionOfColumn(table, column);
  return { catalog: address.catalog, tables: [table] };
}
