import type { Node, RangeVar } from 'libpg-query';
import type { CatalogInfo } from '../../../ir/catalog.ts';
import { locateRelation, newAddressOf, partsOf } from '../names/relations.ts';
import { databaseNamed, findDatabase, type Namespace } from '../names/search-path.ts';
import { bodyIf, stringsOf } from '../syntax/nodes.ts';

/** The fields in which statements name what they change. */
interface Targets {
  readonly database?: string;
  readonly relation?: RangeVar;
  readonly relations?: Node[];
  readonly view?: RangeVar;
  readonly sequence?: RangeVar;
  readonly into?: { readonly rel?: RangeVar };
  readonly typeName?: Node[];
  readonly objects?: Node[];
}

const CREATING = ['CreateStmt', 'CreateTableAsStmt', 'CreateSeqStmt', 'ViewStmt'];

/**
 * The database that a statement changes, which is that of the first thing that it names, or else the current one. The
 * statement is bound and carried out as if that were the only one, but for the tables that it reads.
 */
export function writtenDatabase(tree: Node, namespace: Namespace): CatalogInfo {
  const { databases, searchPath } = namespace;
  const [[kind, body]] = Object.entries(tree) as [string, Targets][];
  if (body.database) return databaseNamed(body.database, namespace);
  if (databases.length === 1) return databases[0];
  const range =
    body.relation ?? body.view ?? body.sequence ?? body.into?.rel ?? bodyIf('RangeVar', body.relations?.[0]);
  if (range && CREATING.includes(kind)) return newAddressOf(range, namespace).catalog;
  const [object] = body.objects ?? [];
  const parts = range
    ? partsOf(range)
    : stringsOf(body.typeName ?? bodyIf('List', object)?.items ?? bodyIf('TypeName', object)?.names);
  if (parts.length > 0) return locateRelation(parts, namespace).catalog;
  return findDatabase(searchPath.database, namespace) ?? databases[0];
}
