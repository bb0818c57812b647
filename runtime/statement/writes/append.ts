import type { Query } from '../../../ir/plans/plan.ts';
import { Load } from '../../../storage/internal/loading/load.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import { inSmallMorsels } from '../../execution/spill/restraints.ts';
import { appendPickedFiles } from '../../external/picked-files.ts';
import type { StatementContext } from '../context.ts';
import { foldedRowsOf } from '../queries/folded-rows.ts';
import { insertEncoded } from './encoded-writes.ts';

/** The table with the rows of a query as it was bound. It may be absent if there are none. */
export async function insertRowsOf(table: Table, query: Query, context: StatementContext): Promise<Table | undefined> {
  const rows = foldedRowsOf(query, context);
  return rows ? appendBatches(table, [rows], context) : appendRowsOf(table, await context.prepare(query), context);
}

/** The table with the rows of a prepared query. It may be absent if there are none. */
export async function appendRowsOf(table: Table, query: Query, context: StatementContext): Promise<Table | undefined> {
  const loaded = await context.executing(() => appendPickedFiles(table, query, context.files));
  if (loaded) return loaded;
  // The table grows in the memory that the query works in, and the sink may just have run out of it.
  const decoded = () => context.runner.batchesOf(query, inSmallMorsels(table.memory, query.columns));
  return (await insertEncoded(table, query, context)) ?? appendBatches(table, decoded(), context);
}

/** Compresses decoded rows as they arrive. */
export async function appendBatches(
  table: Table,
  batches: AsyncIterable<Rows> | Iterable<Rows>,
  context: StatementContext,
): Promise<Table | undefined> {
  let load: Load | undefined;
  const add = (rows: Rows, maxRows: number) =>
    context.executing(() => {
      load ??= new Load(table, context.files.threads, maxRows);
      return load.addRows(rows);
    });
  // One batch is held back, because the only one needs no builder with room for a whole group.
  let held: Rows | undefined;
  try {
    for await (const rows of batches) {
      if (rows.count === 0) continue;
      if (held) await add(held, Infinity);
      held = rows;
    }
    if (held) await add(held, held.count);
    return await context.executing(() => load?.finish());
  } finally {
    load?.close();
  }
}
