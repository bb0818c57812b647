import type { CatalogInfo, TableInfo } from '../../ir/catalog.ts';
import { definitionOfTable } from '../../ir/constraints.ts';
import { internalError } from '../../ir/errors.ts';
import { declaredColumns, isShredded } from '../../ir/shredding.ts';
import type { Catalog } from './catalog.ts';
import type { Table } from './table.ts';

const known = new WeakMap<Table, TableInfo>();

/** A table with the columns that it was declared with. The optimiser scans the stored one in its place. */
export function asDeclared(table: Table): TableInfo {
  if (!isShredded(table)) return table;
  const declared = known.get(table) ?? {
    ...definitionOfTable(table),
    columns: declaredColumns(table),
    rowCount: table.rowCount,
    stored: table,
    facts: (column) => table.facts(column),
    estimates: (column) => table.estimates(column),
    storage: (column) => table.storage(column),
    dictionary: () => undefined,
    rowGroups() {
      throw internalError(`the structs of ${table.name} were not split`);
    },
  };
  known.set(table, declared);
  return declared;
}

/** The catalog as statements name it. */
export const declaredCatalog = (catalog: Catalog): CatalogInfo => ({
  database: catalog.database,
  attached: () => catalog.attached().map(declaredCatalog),
  schemas: () => catalog.schemas(),
  isTemporary: (name) => catalog.isTemporary(name),
  table(name) {
    const table = catalog.table(name);
    return table && asDeclared(table);
  },
  tables: () => catalog.tables().map(asDeclared),
  view: (name) => catalog.view(name),
  views: () => catalog.views(),
  sequence: (name) => catalog.sequence(name),
  sequences: () => catalog.sequences(),
  enum: (name) => catalog.enum(name),
  enums: () => catalog.enums(),
  formats: () => catalog.formats(),
});
