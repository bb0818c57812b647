import type { CatalogInfo } from '../../../ir/catalog.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { compareText } from '../../../ir/scalar.ts';
import { typeName, VARCHAR } from '../../../ir/types.ts';
import { listing } from './listing.ts';

/** DESCRIBE: the names and types of the columns that a query would give. */
export function describe({ columns, names }: Query): Query {
  return listing([...columns.entries()], {
    column_name: [VARCHAR, ([position]) => names[position]],
    column_type: [VARCHAR, ([, { type }]) => typeName(type)],
  });
}

/** SHOW TABLES: the names of the tables and views. */
export function showTables(catalog: CatalogInfo): Query {
  const names = [...catalog.tables(), ...catalog.views()].map(({ name }) => name);
  return listing(names.sort(compareText), { name: [VARCHAR, (name) => name] });
}
