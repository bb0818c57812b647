import { type CatalogInfo, foldName, type SearchPath, sameName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { DEFAULT_SCHEMA, qualify, schemaOf, splitName } from '../../../ir/qualified-names.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import { unknownName } from './suggestions.ts';

/** What names are looked up in. */
export interface Namespace {
  /** The database that was opened, and then those that are attached. */
  readonly databases: readonly CatalogInfo[];
  readonly searchPath: SearchPath;
  /** The one of them that the statement changes, or that holds the view which is being bound. */
  readonly catalog: CatalogInfo;
}

/** A database, and a qualified name in it. Nothing need have that name. */
export interface Address {
  readonly catalog: CatalogInfo;
  readonly name: string;
}

export type Exists = (catalog: CatalogInfo, name: string) => unknown;

export const SYSTEM_SCHEMAS: readonly string[] = ['information_schema', 'pg_catalog'];

/** A schema's name as its database spells it. DuckDB calls the default one `main`. */
export function findSchema(name: string, catalog: CatalogInfo): string | undefined {
  const folded = foldName(name);
  return folded === 'main' ? DEFAULT_SCHEMA : catalog.schemas().find((schema) => foldName(schema) === folded);
}

export const findDatabase = (name: string, { databases }: Pick<Namespace, 'databases'>): CatalogInfo | undefined =>
  databases.find(({ database }) => sameName(database, name));

export function databaseNamed(name: string, namespace: Pick<Namespace, 'databases'>): CatalogInfo {
  const found = findDatabase(name, namespace);
  if (found) return found;
  const known = namespace.databases.map(({ database }) => database);
  throw unknownName('UNDEFINED_TABLE', 'database', name, known);
}

export const unknownSchema = (name: string, catalog: CatalogInfo): SinterError =>
  unknownName('UNDEFINED_TABLE', 'schema', name, [...catalog.schemas(), ...SYSTEM_SCHEMAS]);

/** The schemas of the search path that exist. */
export function searchedSchemas(namespace: Namespace): string[] {
  const catalog = databaseNamed(namespace.searchPath.database, namespace);
  return namespace.searchPath.schemas.flatMap((schema) => findSchema(schema, catalog) ?? []);
}

/** The database and the schemas in which a name with this qualifier is sought. */
function placesOf(qualifier: readonly string[], namespace: Namespace): [CatalogInfo, readonly string[]] {
  if (qualifier.length > 2) throw invalidQuery(`"${qualifier.join('.')}" has more parts than a database and a schema`);
  const [last, database] = qualifier.toReversed();
  const catalog = databaseNamed(database ?? namespace.searchPath.database, namespace);
  if (last === undefined) {
    const searched = searchedSchemas(namespace);
    return [catalog, searched.length > 0 ? searched : [namespace.searchPath.schemas[0] ?? '']];
  }
  const schema = findSchema(last, catalog);
  const other = database === undefined ? findDatabase(last, namespace) : undefined;
  if (schema && other) {
    const advice = `write ${catalog.database}.${schema} or ${other.database}.${DEFAULT_SCHEMA}`;
    throw new SinterError('AMBIGUOUS_NAME', `"${last}" is both a schema and a database; ${advice}`);
  }
  return other ? [other, [DEFAULT_SCHEMA]] : [catalog, [schema ?? last]];
}

/** Where a name with dots leads: to the first place in which it exists, or else to the one where it would be created. */
export function locate(parts: readonly string[], namespace: Namespace, exists: Exists): Address {
  const [catalog, schemas] = placesOf(parts.slice(0, -1), namespace);
  const names = schemas.map((schema) => qualify(schema, parts[parts.length - 1]));
  return { catalog, name: names.find((name) => exists(catalog, name)) ?? names[0] };
}

/** The name of something that the statement changes, or ties to what it changes. */
export function nameWithin({ catalog, name }: Address, namespace: Namespace): string {
  if (catalog === namespace.catalog) return name;
  throw invalidQuery(
    `"${name}" is in database "${catalog.database}", but the statement changes "${namespace.catalog.database}"`,
  );
}

/** The qualified name of an object that the statement changes. */
export const objectName = (parts: readonly string[], namespace: Namespace, exists: Exists): string =>
  nameWithin(locate(parts, namespace, exists), namespace);

/** The qualified name of an object that the statement creates. */
export function newObjectName(parts: readonly string[], namespace: Namespace): string {
  const name = objectName(parts, namespace, () => true);
  checkSchema(schemaOf(name), namespace.catalog);
  return name;
}

export function checkSchema(schema: string, catalog: CatalogInfo): void {
  if (SYSTEM_SCHEMAS.includes(foldName(schema))) throw invalidQuery(`schema "${schema}" cannot be changed`);
  if (!findSchema(schema, catalog)) throw unknownSchema(schema, catalog);
}

/** The parts of a name that a program gives as a string. A dot separates only after the name of a schema or a database. */
export function partsOfGivenName(text: string, namespace: Namespace, exists: Exists): string[] {
  const parts = splitName(text);
  if (parts.length === 1 || parts.length > 3) return [text];
  const whole = locate([text], namespace, exists);
  const isQualified = findSchema(parts[0], whole.catalog) ?? findDatabase(parts[0], namespace);
  return isQualified && !exists(whole.catalog, whole.name) ? parts : [text];
}
