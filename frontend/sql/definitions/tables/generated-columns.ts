import type { ColumnDefinition, TableInfo } from '../../../../ir/catalog.ts';
import { isGenerated } from '../../constraints/generated.ts';
import { respelled, TableRow } from '../../constraints/row-expressions.ts';
import type { BindContext } from '../../context.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import { assigned } from '../../writes/assignments.ts';

/** Checks the expression of a new generated column, and gives the column with the text that the catalog keeps. */
export function checkedGenerated(column: ColumnDefinition, table: TableInfo, context: BindContext): ColumnDefinition {
  if (column.generatedSql === undefined) return column;
  const row = new TableRow(table, context);
  const value = assigned(row.bindImmutable(column.generatedSql, 'a generated column'), column);
  if (row.positionsIn([value]).some((position) => isGenerated(table.columns[position])))
    throw invalidQuery(`the generated column "${column.name}" cannot read another`);
  return { ...column, generatedSql: respelled(column.generatedSql, table) };
}

/** The generated columns that read a column. */
export function generatedFrom(table: TableInfo, position: number, context: BindContext): ColumnDefinition[] {
  const row = new TableRow(table, context);
  return table.columns.filter(
    ({ generatedSql }) => generatedSql && row.positionsIn([row.bind(generatedSql, 'GENERATED')]).includes(position),
  );
}
