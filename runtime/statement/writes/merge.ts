import { expected } from '../../../ir/errors.ts';
import { shreddedQuery } from '../../../ir/shredding.ts';
import type { Merge } from '../../../ir/statement.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { mergeRows } from '../../../storage/internal/writes/merge.ts';
import { concatenate, type Rows } from '../../../storage/vectors/vector.ts';
import type { Outcome } from '../../api/results/result.ts';
import type { StatementContext } from '../context.ts';
import { upsertedRows } from './conflicts.ts';
import { withShapesOfWritten } from './shapes.ts';
import { HeldRows, writtenRowsOf } from './written-rows.ts';

/** Carries out a general write. All its rows are found first, so each sees the table as it was before the statement. */
export async function merge(statement: Merge, catalog: Catalog, context: StatementContext): Promise<Outcome> {
  const held = new HeldRows(context.instance.memory);
  return mergeHolding(held, statement, catalog, context).finally(() => held.release());
}

async function mergeHolding(
  held: HeldRows,
  statement: Merge,
  catalog: Catalog,
  context: StatementContext,
): Promise<Outcome> {
  const { returning, conflicts } = statement;
  const before = expected(catalog.table(statement.table), `table ${statement.table}`);
  const query = shreddedQuery(statement.rows, before);
  const batches: Rows[] = [];
  for await (const rows of conflicts
    ? upsertedRows(before, query, conflicts, context, held)
    : writtenRowsOf(query, context))
    if (rows.count > 0) batches.push(held.hold(rows));
  const affectedRows = batches.reduce((sum, { count }) => sum + count, 0);
  const first = query.columns.length - returning.length;
  const vectors = query.columns.slice(first).map(({ type }, i) =>
    concatenate(
      type,
      batches.map((batch) => batch.vectors[first + i]),
      affectedRows,
    ),
  );
  if (affectedRows > 0) {
    const { table } = await context.executing(() => mergeRows(before, batches, context.files.threads));
    const written = statement.rows.columns.map(({ type }) => type);
    catalog.putTable(await withShapesOfWritten({ table, count: affectedRows }, written, context));
  }
  return { names: returning, rows: { count: returning.length > 0 ? affectedRows : 0, vectors }, affectedRows };
}
