import type { Query } from '../../../../ir/plans/plan.ts';
import { bareName, schemaOf } from '../../../../ir/qualified-names.ts';
import { compareText } from '../../../../ir/scalar.ts';
import { typeName, VARCHAR } from '../../../../ir/types.ts';
import { databaseNamed, type Namespace, searchedSchemas } from '../../names/search-path.ts';
import { listing } from './listing.ts';

/** DESCRIBE: the names and types of the columns that a query would give. */
export function describe({ columns, names }: Query): Query {
  return listing([...columns.entries()], {
    column_name: [VARCHAR, ([position]) => names[position]],
    column_type: [VARCHAR, ([, { type }]) => typeName(type)],
  });
}

/** SHOW TABLES: the names of the tables and views that need no schema. */
export function showTables(namespace: Namespace): Query {
  const [current, schemas] = [databaseNamed(namespace.searchPath.database, namespace), searchedSchemas(namespace)];
  const names = namespace.databases.flatMap((catalog) =>
    [...catalog.tables(), ...catalog.views()]
      .filter(({ name }) => catalog.isTemporary(name) || (catalog === current && schemas.includes(schemaOf(name))))
      .map(({ name }) => bareName(name)),
  );
  return listing([...new Set(names)].sort(compareText), { name: [VARCHAR, (name) => name] });
}
