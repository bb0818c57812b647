import { isOutOfMemory } from '../../../ir/errors.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { withPauses } from '../../../ir/resumable.ts';
import { BIGINT } from '../../../ir/types.ts';
import { Load } from '../../../storage/internal/loading/load.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { vectorIn } from '../../../storage/internal/transient/decode.ts';
import type { ColumnFeed } from '../../../storage/internal/transient/group-assembler.ts';
import type { TransientBatch } from '../../../storage/internal/transient/transient-load.ts';
import { inGroups } from '../../../storage/internal/transient/transient-rows.ts';
import { type ChangedTable, deleteRows } from '../../../storage/internal/writes/delete.ts';
import type { Vector } from '../../../storage/vectors/vector.ts';
import type { StatementContext } from '../context.ts';
import { EncodingQuery } from './encoding-query.ts';
import { reuseFor } from './segment-reuse.ts';

// Writes whose rows go from a compiled pipeline into segments without being decoded. Each gives nothing if its query is
// to be interpreted, or has to spill. It has then changed nothing, and the caller takes the decoded rows.

/** The table with the rows of a prepared query. */
export const insertEncoded = (table: Table, query: Query, context: StatementContext): Promise<Table | undefined> =>
  loading(table, query, context, (load) => load.finish());

/** The table with some rows replaced. The query's last column has their ids, of which none may be repeated. */
export function updateEncoded(
  table: Table,
  query: Query,
  context: StatementContext,
): Promise<ChangedTable | undefined> {
  const rowIds: Vector['values'][] = [];
  const note = ({ slices }: TransientBatch, feeds: readonly ColumnFeed[]) =>
    rowIds.push(...inGroups(slices).map((slice) => vectorIn(slice, feeds[table.columns.length], BIGINT).values));
  const finish = async (load: Load) => {
    const { table: remaining, count } = await withPauses(deleteRows(table, rowIds), context.pause);
    try {
      const isRepeated = rowIds.reduce((sum, { length }) => sum + length, 0) > count;
      return isRepeated ? undefined : { table: await load.finish(remaining), count };
    } finally {
      remaining.release();
    }
  };
  return loading(table, query, context, finish, note);
}

async function loading<T>(
  table: Table,
  query: Query,
  context: StatementContext,
  finish: (load: Load) => Promise<T>,
  note?: (batch: TransientBatch, feeds: readonly ColumnFeed[]) => void,
): Promise<T | undefined> {
  if (context.settings.spill === 'always') return undefined;
  const encoding = new EncodingQuery(query, { lenders: context.lenders });
  const compiled = await context.runner.encode(encoding.query);
  if (!compiled) return undefined;
  const [feeds, rowIds] = [encoding.feeds(compiled.program), encoding.rowIds(compiled.program)];
  const load = new Load(table, context.files.threads, 0);
  try {
    const rows = load.transient(feeds.slice(0, table.columns.length));
    for await (const wave of compiled.waves) {
      const batches = wave.rows().map((each) => ({ slices: each.slices, reuse: reuseFor(each, feeds, table, rowIds) }));
      for (const batch of batches) note?.(batch, feeds);
      await context.executing(() => rows.add(batches));
    }
    return await context.executing(() => rows.finish().then(() => finish(load)));
  } catch (error) {
    if (isOutOfMemory(error)) return undefined;
    throw error;
  } finally {
    load.close();
  }
}
