import type { RangeVar } from 'libpg-query';
import {
  type CatalogInfo,
  foldName,
  indexOfName,
  type SearchPath,
  sameName,
  type TableInfo,
  type ViewInfo,
} from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { bareName, DEFAULT_SCHEMA, joinName, schemaOf, splitName } from '../../../ir/qualified-names.ts';
import { present } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import type { SourceText } from '../syntax/source-text.ts';
import {
  type Address,
  type Exists,
  findSchema,
  locate,
  type Namespace,
  nameWithin,
  newObjectName,
  partsOfGivenName,
  unknownSchema,
} from './search-path.ts';
import { unknownColumn, unknownName } from './suggestions.ts';

/** What the name of a relation is looked up in, and the text that it stands in. */
export interface RelationNames extends Namespace {
  readonly ctes: ReadonlyMap<string, unknown>;
  readonly text: SourceText;
  readonly view?: ViewInfo;
}

export const namespaceOf = (
  catalog: CatalogInfo,
  searchPath: SearchPath = { database: catalog.database, schemas: [DEFAULT_SCHEMA] },
): Namespace => ({
  databases: [catalog, ...catalog.attached()],
  searchPath,
  catalog,
});

/** The names in a view's text mean what they meant when it was made. `namespace.catalog` holds the view. */
export const searchPathOf = (view: ViewInfo, { catalog }: Namespace): SearchPath => ({
  database: view.searchPath?.database ?? catalog.database,
  schemas: view.searchPath?.schemas ?? [DEFAULT_SCHEMA],
});

/** How a view of `home` refers to a relation. */
export const dependencyName = ({ catalog, name }: Address, home: CatalogInfo): string =>
  catalog === home ? name : joinName([catalog.database, schemaOf(name), bareName(name)]);

/** The parts of a name with dots. */
export const partsOf = ({ catalogname, schemaname, relname }: RangeVar): string[] =>
  [catalogname, schemaname, relname].filter((part) => part !== undefined);

const isRelation: Exists = (catalog, name) => isTaken(name, catalog);

/** Temporary tables come before the search path. A view passes over whatever has been created since it was. */
export function locateRelation(parts: readonly string[], namespace: Namespace & { view?: ViewInfo }): Address {
  const { databases, view } = namespace;
  const exists: Exists = (catalog, name) => {
    const wanted = view && foldName(dependencyName({ catalog, name }, namespace.catalog));
    return view ? view.dependencies.some((each) => foldName(each.name) === wanted) : isTaken(name, catalog);
  };
  const temporary = { catalog: databases[0], name: joinName(parts.slice(-1)) };
  const mayBeTemporary = parts.length === 1 || (parts.length === 2 && /^(pg_)?temp$/i.test(parts[0]));
  const isFound = mayBeTemporary && temporary.catalog.isTemporary(temporary.name);
  const found = isFound && exists(temporary.catalog, temporary.name) ? temporary : undefined;
  if (found && (parts.length === 1 || !findSchema(parts[0], found.catalog))) return found;
  return locate(parts, namespace, exists);
}

/** Where a name leads that a program gives as a string. */
export const locateGiven = (text: string, namespace: Namespace): Address =>
  locateRelation(partsOfGivenName(text, namespace, isRelation), namespace);

function spelledParts(range: RangeVar, text: SourceText): string[] {
  const name = present(range.relname);
  return partsOf({
    ...range,
    relname: range.schemaname ? text.memberSpelling(name, range) : text.spelling(name, range),
  });
}

/** Where the name of a table or view leads, as the statement spells it. */
export const addressOf = (range: RangeVar, context: RelationNames): Address =>
  context.text.at(range, () => locateRelation(spelledParts(range, context.text), context));

/** The qualified name of a table or view that the statement changes. */
export const relationName = (range: RangeVar, context: RelationNames): string =>
  context.text.at(range, () => nameWithin(addressOf(range, context), context));

/** Where a table or view would be created. */
export const newAddressOf = (range: RangeVar, namespace: Namespace): Address =>
  isTemporary(range)
    ? { catalog: namespace.databases[0], name: joinName([present(range.relname)]) }
    : locate(partsOf(range), namespace, () => true);

/** The qualified name of a table or view that the statement creates. */
export function newRelationName(range: RangeVar, context: RelationNames): string {
  return context.text.at(range, () => {
    const parts = spelledParts(range, context.text);
    if (!isTemporary(range)) return newObjectName(parts, context);
    if (range.schemaname && !/^(public|main|temp|pg_temp)$/i.test(range.schemaname))
      throw invalidQuery(`a temporary table or view cannot be created in "${range.schemaname}"`);
    return joinName(parts.slice(-1));
  });
}

/** Whether a table or view is created with TEMPORARY. */
export const isTemporary = (range: RangeVar | undefined): boolean => range?.relpersistence === 't';

export function unknownRelation(
  name: string,
  { catalog, ctes }: Pick<RelationNames, 'catalog'> & Partial<RelationNames>,
  kind = 'table',
): SinterError {
  if (!findSchema(schemaOf(name), catalog)) return unknownSchema(schemaOf(name), catalog);
  const names = [...catalog.tables(), ...catalog.views()].map((relation) => relation.name);
  const elsewhere = names.find((each) => sameName(bareName(each), bareName(name)));
  const shown = splitName(name).join('.');
  if (!elsewhere) return unknownName('UNDEFINED_TABLE', kind, shown, [...(ctes?.keys() ?? []), ...names]);
  const meant = joinName([schemaOf(elsewhere), bareName(elsewhere)]);
  return new SinterError('UNDEFINED_TABLE', `${kind} "${shown}" does not exist; did you mean "${meant}"?`);
}

export function tableAt({ catalog, name }: Address): TableInfo {
  const table = catalog.table(name);
  if (table) return table;
  throw catalog.view(name) ? invalidQuery(`"${name}" is a view, not a table`) : unknownRelation(name, { catalog });
}

/** The table that a statement changes. */
export function targetTable(range: RangeVar | undefined, context: RelationNames): TableInfo {
  const name = relationName(present(range), context);
  return context.text.at(present(range), () => tableAt({ catalog: context.catalog, name }));
}

export const isTaken = (name: string, catalog: CatalogInfo): boolean =>
  (catalog.table(name) ?? catalog.view(name) ?? catalog.sequence(name)) !== undefined;

export const alreadyExists = (kind: string, name: string): SinterError =>
  new SinterError('DUPLICATE_NAME', `${kind} "${name}" already exists`);

/** The position of a column that has to exist. */
export function positionOfColumn(
  schema: { readonly columns: readonly { readonly name: string }[] },
  name: string,
): number {
  const position = indexOfName(schema.columns, name);
  if (position >= 0) return position;
  throw unknownColumn(name, schema.columns);
}

/** Refuses a list that names a column twice. */
export function checkDistinct(names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(foldName(name))) throw new SinterError('DUPLICATE_NAME', `column "${name}" is named twice`);
    seen.add(foldName(name));
  }
}
