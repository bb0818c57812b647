import type { Alias } from 'libpg-query';
import type { TableInfo } from '../../../ir/catalog.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import { schemaOf } from '../../../ir/qualified-names.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { aliased, type FromItem } from '../queries/from/from-item.ts';
import { placed, rowIdColumn, scanOf } from '../queries/from/tables.ts';

/** The rows of the table that a statement changes, under the name that it gives them, and the column of their places. */
export function scanOfTarget(
  table: TableInfo,
  alias: Alias | undefined,
  context: BindContext,
): FromItem & { readonly rowId: Column } {
  const rowId = rowIdColumn();
  const rows = placed(scanOf(table, rowId), { database: context.catalog.database, schema: schemaOf(table.name) });
  return { ...aliased(rows, alias, context), rowId };
}

/** Deletes the rows whose places a plan gives. */
export const deletionAt = (table: TableInfo, plan: Plan, rowId: Column): Statement => ({
  kind: 'delete',
  table: table.name,
  rowIds: { plan, columns: [rowId], names: [rowId.name] },
});
