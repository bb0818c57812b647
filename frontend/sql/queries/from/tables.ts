import type { RangeVar } from 'libpg-query';
import { foldName, indexOfName, type TableInfo, type ViewInfo } from '../../../../ir/catalog.ts';
import { ref } from '../../../../ir/expressions/build.ts';
import type { Column } from '../../../../ir/expressions/expression.ts';
import { valueType } from '../../../../ir/functions/typing/casts.ts';
import { nullOf } from '../../../../ir/functions/typing/constants.ts';
import type { Query } from '../../../../ir/plans/plan.ts';
import { bareName, schemaOf } from '../../../../ir/qualified-names.ts';
import type { Sequence } from '../../../../ir/sequences.ts';
import type { TableSource } from '../../../../ir/sources/table-source.ts';
import { BIGINT, BOOLEAN, VARCHAR } from '../../../../ir/types.ts';
import type { BindContext } from '../../context.ts';
import { addressOf, dependencyName, searchPathOf, unknownRelation } from '../../names/relations.ts';
import { type FromSource, findField, scopeOf } from '../../names/scope.ts';
import { toQuery } from '../../plans/output.ts';
import { bodyOf, present } from '../../syntax/nodes.ts';
import { parseStatement } from '../../syntax/parse.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import { listing } from '../introspection/listing.ts';
import { findSystemView } from '../introspection/system-views/lookup.ts';
import { type FromItem, itemOf } from './from-item.ts';

/** The WITH query, table or view that a name in FROM means. */
export function bindRelation(range: RangeVar, context: BindContext): FromItem {
  const written = present(range.relname);
  const cte = range.schemaname ? undefined : context.ctes.get(foldName(written));
  if (cte) return itemOf(cte(), context.text.spelling(written, range));
  const { catalog, name } = addressOf(range, context);
  const [table, view] = [catalog.table(name), catalog.view(name)];
  const relation = table ?? view;
  const sequence = catalog.sequence(name);
  if (sequence) return itemOf(stateOf(sequence, context), bareName(name));
  const system = relation ? undefined : findSystemView(range, context);
  if (system) return placed(itemOf(system.query, written), { database: system.database, schema: system.schema });
  if (!relation) throw unknownRelation(name, { ...context, catalog });
  if (context.view && catalog.isTemporary(name) && !context.catalog.isTemporary(context.view.name))
    throw invalidQuery(
      `view "${context.view.name}" reads the stored "${name}", which a temporary one of that name hides`,
    );
  const dependency = dependencyName({ catalog, name: relation.name }, context.catalog);
  context.dependencies.set(dependency, { name: dependency, columns: relation.columns.map((column) => column.name) });
  if (catalog !== context.catalog) checkColumnsKept(relation, dependency, context);
  const item = table ? scanOf(table) : itemOf(readView(present(view), { ...context, catalog }), bareName(name));
  return asFirstSeen(
    placed(item, { database: catalog.database, schema: schemaOf(relation.name) }),
    dependency,
    context,
  );
}

function stateOf({ counter }: Sequence, context: BindContext): Query {
  // It moves without a change of the catalog, so the plan must not be kept.
  context.sequences();
  return listing([counter], {
    last_value: [BIGINT, ({ last }) => last],
    is_called: [BOOLEAN, ({ isCalled }) => Number(isCalled)],
  });
}

export const placed = (item: FromItem, home: FromSource['home']): FromItem => ({
  ...item,
  scope: scopeOf({ ...item.scope.sources[0], home }),
});

/** Nothing stops another database from dropping a column that a view reads. */
function checkColumnsKept({ columns }: TableInfo | ViewInfo, name: string, { view }: BindContext): void {
  const seen = view?.dependencies.find((dependency) => dependency.name === name);
  const lost = seen?.columns.find((column) => indexOfName(columns, column) < 0);
  if (lost) throw invalidQuery(`"${name}" has lost its column "${lost}"; create view "${view?.name}" again`);
}

/** A new column for the place of each row in its table. */
export const rowIdColumn = (): Column => ({ name: 'row_id', type: BIGINT });

/** All the columns of a table. */
export function scanOf(table: TableSource & Partial<Pick<TableInfo, 'keys'>>, rowId?: Column): FromItem {
  const columns = table.columns.flatMap(({ name, type, isPart }, index) =>
    isPart ? [] : { column: { name, type: valueType(type) }, index },
  );
  const fields = columns.map(({ column }) => ({ name: column.name, value: ref(column) }));
  const primaryKey = table.keys?.find(({ primary }) => primary)?.columns.map((index) => fields[index]);
  return {
    plan: { kind: 'scan', table, columns, rowId },
    scope: scopeOf({ name: bareName(table.name), fields, primaryKey }),
  };
}

function readView(view: ViewInfo, context: BindContext): Query {
  const bind = () => bindView(view, context);
  return context.view ? context.viewReaders.read(view, bind) : bind();
}

/** Binds the text of a view of `context.catalog` anew. It sees nothing of the query that names it. */
export function bindView(view: ViewInfo, context: BindContext): Query {
  const { tree, text } = parseStatement(view.sql);
  const searchPath = searchPathOf(view, context);
  const own = { ...context, searchPath, text, tree, view, ctes: new Map(), outer: undefined, dependencies: new Map() };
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
