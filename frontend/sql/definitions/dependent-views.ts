import type { CatalogInfo, ColumnDefinition, TableInfo, ViewInfo } from '../../../ir/catalog.ts';
import { columnsIn } from '../../../ir/expressions/traverse.ts';
import { relationsOf } from '../../../ir/plans/properties.ts';
import { expressionsOf, nodesOf } from '../../../ir/plans/traverse.ts';
import type { BindContext } from '../context.ts';
import { bindView } from '../queries/from/tables.ts';
import { invalidQuery } from '../syntax/refusals.ts';

/** The views that read one of these tables or views, directly or through others. */
export function dependentViews(names: readonly string[], catalog: CatalogInfo): ViewInfo[] {
  const reached = new Set(names);
  const found = new Set<ViewInfo>();
  for (const name of reached) {
    for (const view of catalog.views()) {
      if (!view.dependencies.some((dependency) => dependency.name === name)) continue;
      if (catalog.isTemporary(name) && !catalog.isTemporary(view.name)) continue;
      reached.add(view.name);
      found.add(view);
    }
  }
  return [...found];
}

/** Whether a view reads a column of a table. */
function readsColumn(view: ViewInfo, table: TableInfo, position: number, context: BindContext): boolean {
  const query = bindView(view, context);
  const nodes = [...nodesOf(query.plan)];
  const read = new Set([
    ...columnsIn(nodes.flatMap(expressionsOf)),
    ...[query, ...nodes.flatMap(relationsOf)].flatMap(({ columns }) => columns),
  ]);
  return nodes.some(
    (node) => node.kind === 'scan' && node.table.name === table.name && read.has(node.columns[position].column),
  );
}

/** The views that read a table, or one of its columns. */
export function readersOf(table: TableInfo, column: ColumnDefinition | undefined, context: BindContext): ViewInfo[] {
  const views = dependentViews([table.name], context.catalog);
  return column ? views.filter((view) => readsColumn(view, table, table.columns.indexOf(column), context)) : views;
}

/** Refuses to change a table, or one of its columns, that a view reads. A view is kept as text, so it could not follow. */
export function checkUnread(table: TableInfo, column: ColumnDefinition | undefined, context: BindContext): void {
  const [reader] = readersOf(table, column, context);
  if (reader) throw invalidQuery(`view "${reader.name}" depends on "${(column ?? table).name}"; drop the view first`);
}

/** What goes when these tables and views are dropped. */
export function withDependentViews(names: readonly string[], cascades: boolean, catalog: CatalogInfo): string[] {
  const dependents = dependentViews(names, catalog)
    .map(({ name }) => name)
    .filter((name) => !names.includes(name));
  if (dependents.length > 0 && !cascades)
    throw invalidQuery(`view "${dependents[0]}" depends on what is dropped; drop it first, or add CASCADE`);
  return [...new Set([...dependents, ...names])];
}
