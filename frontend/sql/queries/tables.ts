import type { RangeVar } from 'libpg-query';
import { foldName, type TableInfo, type ViewInfo } from '../../../ir/catalog.ts';
import { ref } from '../../../ir/expressions/build.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import { VARCHAR } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { relationName, unknownRelation } from '../names/relations.ts';
import { findField, scopeOf } from '../names/scope.ts';
import { toQuery } from '../plans/output.ts';
import { bodyOf, present } from '../syntax/nodes.ts';
import { parseStatement } from '../syntax/parse.ts';
import { type FromItem, itemOf } from './from-item.ts';
import { informationSchema } from './information-schema.ts';

/** The WITH query, table or view that a name in FROM means. */
export function bindRelation(range: RangeVar, context: BindContext): FromItem {
  const { catalog, ctes, dependencies } = context;
  const written = present(range.relname);
  if (foldName(range.schemaname ?? '') === 'information_schema')
    return itemOf(informationSchema(written, catalog), written);
  const name = relationName(range, context);
  const cte = range.schemaname ? undefined : ctes.get(foldName(name));
  if (cte) return itemOf(cte(), name);
  const [table, view] = [catalog.table(name), catalog.view(name)];
  const relation = table ?? view;
  if (!relation) throw unknownRelation(name, context);
  dependencies.set(relation.name, { name: relation.name, columns: relation.columns.map((column) => column.name) });
  return asFirstSeen(table ? scanOf(table) : itemOf(readView(present(view), context), name), relation.name, context);
}

/** All the columns of a table. */
export function scanOf(table: TableSource & Partial<Pick<TableInfo, 'keys'>>, rowId?: Column): FromItem {
  const columns = table.columns.flatMap(({ name, type, isPart }, index) =>
    isPart ? [] : { column: { name, type: valueType(type) }, index },
  );
  const fields = columns.map(({ column }) => ({ name: column.name, value: ref(column) }));
  const primaryKey = table.keys?.find(({ primary }) => primary)?.columns.map((index) => fields[index]);
  return { plan: { kind: 'scan', table, columns, rowId }, scope: scopeOf({ name: table.name, fields, primaryKey }) };
}

function readView(view: ViewInfo, context: BindContext): Query {
  const bind = () => bindView(view, context);
  return context.view ? context.viewReaders.read(view, bind) : bind();
}

/** Binds a view's text anew. It sees nothing of the query that names it. */
export function bindView(view: ViewInfo, context: BindContext): Query {
  const { tree, text } = parseStatement(view.sql);
  const own = { ...context, text, tree, view, ctes: new Map(), outer: undefined, dependencies: new Map() };
  const output = context.bindQuery(bodyOf('SelectStmt', tree), own);
  return toQuery({ ...output, names: view.columns.map(({ name }) => name) });
}

/**
 * A view sees the columns that a table had when the view was made, so that `*` keeps its meaning. One that has since
 * been dropped was not read by the view, and only holds its place.
 */
export function asFirstSeen(item: FromItem, name: string, { view }: BindContext): FromItem {
  const seen = view?.dependencies.find((dependency) => dependency.name === name);
  if (!seen) return item;
  const [source] = item.scope.sources;
  const fields = seen.columns.map(
    (column) => findField(source.fields, column) ?? { name: column, value: nullOf(VARCHAR) },
  );
  return { ...item, scope: scopeOf({ ...source, fields }) };
}
