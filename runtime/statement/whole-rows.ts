import { declaredColumns, isShredded, shreddedQuery } from '../../ir/shredding.ts';
import { Table } from '../../storage/internal/table.ts';
import { appendRowsOf } from './append.ts';
import type { StatementContext } from './context.ts';

/**
 * The table with the rows of a loader, which knows only whole values. If the table has structs, the loader fills
 * another, from which a query takes them apart.
 */
export async function loadWholeRows(
  table: Table,
  load: (target: Table) => Promise<Table>,
  context: StatementContext,
): Promise<Table> {
  if (!isShredded(table)) return load(table);
  const whole = declaredColumns(table).map(({ parts: _, ...column }) => ({ ...column, compression: undefined }));
  const loaded = await load(Table.empty(table.memory, { name: table.name, columns: whole, keys: [] }));
  try {
    const scanned = whole.map(({ name, type }, index) => ({ column: { name, type }, index }));
    const columns = scanned.map(({ column }) => column);
    const rows = { plan: { kind: 'scan', table: loaded, columns: scanned }, columns, names: [] } as const;
    const appended = await appendRowsOf(table, await context.prepare(shreddedQuery(rows, table)), context);
    return appended ?? new Table(table.memory, table, table.groups);
  } finally {
    loaded.release();
  }
}
