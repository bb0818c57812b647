import { isGenerated, withGenerated } from '../../../frontend/sql/constraints/generated.ts';
import { contextFor } from '../../../frontend/sql/index.ts';
import { toQuery } from '../../../frontend/sql/plans/output.ts';
import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { ref } from '../../../ir/expressions/build.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { storedValue, withLabels } from '../../../ir/functions/typing/stored-values.ts';
import { scanOf } from '../../../ir/plans/build.ts';
import { withPauses } from '../../../ir/resumable.ts';
import { declaredColumns, isShredded, shreddedQuery } from '../../../ir/shredding.ts';
import type { Numbering } from '../../../ir/statement.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { declaredCatalog } from '../../../storage/internal/declared.ts';
import { Table } from '../../../storage/internal/table.ts';
import { appendNumbered, unnumbered } from '../../../storage/internal/writes/numbering.ts';
import type { StatementContext } from '../context.ts';
import { appendRowsOf } from './append.ts';

const needsConverting = (column: ColumnDefinition): boolean =>
  column.secondDigits !== undefined || withLabels(column.type) !== column.type || isGenerated(column);

/**
 * The table with the rows of a loader, which knows only whole values, and nothing of enums, the precision of times or generated
 * columns. If the table has any of those, the loader fills another, from which a query converts them and takes structs apart.
 */
export async function loadWholeRows(
  table: Table,
  load: (target: Table) => Promise<Table>,
  catalog: Catalog,
  context: StatementContext,
): Promise<Table> {
  if (!isShredded(table) && !table.columns.some(needsConverting)) return load(table);
  const declared = declaredColumns(table);
  const whole = declared.map(({ parts: _, ...column }) => ({
    ...column,
    type: withLabels(column.type),
    notNull: column.notNull && !isGenerated(column),
    compression: undefined,
  }));
  const loaded = await load(Table.empty(table.memory, { name: table.name, columns: whole, keys: [] }));
  try {
    const scanned = whole.map(({ name, type }) => ({ name, type: valueType(type) }));
    const plan = scanOf(loaded, scanned);
    const values = scanned.map((column, i) =>
      needsConverting(declared[i]) ? storedValue(ref(column), declared[i]) : ref(column),
    );
    const binding = contextFor({ ...context.environment, catalog: declaredCatalog(catalog) });
    const names = whole.map(({ name }) => name);
    const rows = toQuery({ ...context.inZone(() => withGenerated(declared, { plan, values }, binding)), names });
    context.lenders = [loaded];
    const appended = await appendRowsOf(table, await context.prepare(shreddedQuery(rows, table)), context);
    return appended ?? new Table(table.memory, table, table.groups);
  } finally {
    context.lenders = [];
    loaded.release();
  }
}

/** The table with the rows that `load` adds, which leaves the columns of `numbering` to their sequences. */
export async function loadNumbered<Loaded extends Table | undefined>(
  table: Table,
  numbering: readonly Numbering[] | undefined,
  load: (target: Table) => Promise<Loaded>,
  context: StatementContext,
): Promise<Table | Loaded> {
  if (!numbering?.length) return load(table);
  const loaded = await load(unnumbered(table, numbering));
  if (!loaded) return loaded;
  try {
    return await context.executing(() =>
      withPauses(appendNumbered(table, loaded, numbering, context.sequences), context.pause),
    );
  } finally {
    loaded.release();
  }
}
