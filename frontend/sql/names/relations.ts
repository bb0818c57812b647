import type { RangeVar } from 'libpg-query';
import { type CatalogInfo, foldName, indexOfName, type TableInfo, type TableSchema } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { present } from '../syntax/nodes.ts';
import { invalidQuery, refuseNode } from '../syntax/refusals.ts';
import type { SourceText } from '../syntax/source-text.ts';
import { unknownName } from './suggestions.ts';

/** The schema that holds every table and view. */
export const SCHEMA = 'public';

/** DuckDB calls it `main`. */
export const SCHEMA_NAMES: readonly string[] = [SCHEMA, 'main'];

/** What the name of a relation is looked up in, and the text that it stands in. */
interface RelationNames {
  readonly catalog: CatalogInfo;
  readonly ctes: ReadonlyMap<string, unknown>;
  readonly text: SourceText;
}

/** The name of a table or view, as the statement spells it. */
export function relationName(range: RangeVar, { text }: RelationNames): string {
  if (range.catalogname) refuseNode('catalogname');
  if (range.schemaname && !SCHEMA_NAMES.includes(foldName(range.schemaname))) {
    throw text.located(
      unknownName('UNDEFINED_TABLE', 'schema', range.schemaname, [SCHEMA, 'information_schema']),
      range,
    );
  }
  return text.spelling(present(range.relname), range);
}

/** Whether a table or view is created with TEMPORARY. */
export const isTemporary = (range: RangeVar | undefined): boolean => range?.relpersistence === 't';

export function unknownRelation(name: string, { catalog, ctes }: RelationNames, kind = 'table'): SinterError {
  const names = [...catalog.tables(), ...catalog.views()].map((relation) => relation.name);
  return unknownName('UNDEFINED_TABLE', kind, name, [...ctes.keys(), ...names]);
}

/** The table that a statement changes. */
export function targetTable(range: RangeVar | undefined, context: RelationNames): TableInfo {
  const name = relationName(present(range), context);
  const table = context.catalog.table(name);
  if (table) return table;
  const error = context.catalog.view(name)
    ? invalidQuery(`"${name}" is a view, not a table`)
    : unknownRelation(name, context);
  throw context.text.located(error, present(range));
}

export const isTaken = (name: string, catalog: CatalogInfo): boolean =>
  (catalog.table(name) ?? catalog.view(name)) !== undefined;

export const alreadyExists = (kind: string, name: string): SinterError =>
  new SinterError('DUPLICATE_NAME', `${kind} "${name}" already exists`);

/** The position of a column that has to exist. */
export function positionOfColumn(schema: Pick<TableSchema, 'columns'>, name: string): number {
  const position = indexOfName(schema.columns, name);
  if (position >= 0) return position;
  throw unknownName(
    'UNDEFINED_COLUMN',
    'column',
    name,
    schema.columns.map((column) => column.name),
  );
}

/** Refuses a list that names a column twice. */
export function checkDistinct(names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(foldName(name))) throw new SinterError('DUPLICATE_NAME', `column "${name}" is named twice`);
    seen.add(foldName(name));
  }
}
