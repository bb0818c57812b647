import type { RangeVar } from 'libpg-query';
import { foldName } from '../../../../../ir/catalog.ts';
import type { Query } from '../../../../../ir/plans/plan.ts';
import { databaseNamed, type Namespace } from '../../../names/search-path.ts';
import { unknownName } from '../../../names/suggestions.ts';
import { INFORMATION_SCHEMA } from './information-schema.ts';
import { PG_CATALOG } from './pg-catalog.ts';

/**
 * The rows of the system view that a name means, if it means one. `information_schema` covers all databases, and
 * `pg_catalog`, which has no column for that, the current one. Its views need no schema.
 */
export function findSystemView(
  range: RangeVar,
  namespace: Namespace,
): { schema: string; database: string; query: Query } | undefined {
  const [schema, name] = [range.schemaname ?? 'pg_catalog', range.relname ?? ''].map(foldName);
  const views = schema === 'information_schema' ? INFORMATION_SCHEMA : schema === 'pg_catalog' ? PG_CATALOG : undefined;
  if (!views || (!range.schemaname && !Object.hasOwn(views, name))) return undefined;
  if (!Object.hasOwn(views, name)) throw unknownName('UNDEFINED_TABLE', 'table', name, Object.keys(views));
  const database = range.catalogname ?? namespace.searchPath.database;
  const isOfAll = views === INFORMATION_SCHEMA && !range.catalogname;
  return { schema, database, query: views[name](isOfAll ? namespace.databases : [databaseNamed(database, namespace)]) };
}
