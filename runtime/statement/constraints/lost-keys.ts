import type { LostKeys } from '../../../frontend/sql/writes/referential-actions.ts';
import { FATES } from '../../../ir/statement.ts';
import { Load } from '../../../storage/internal/loading/load.ts';
import { Table } from '../../../storage/internal/table.ts';
import { takeRows } from '../../../storage/vectors/gather.ts';
import type { Vector } from '../../../storage/vectors/vector.ts';
import type { StatementContext } from '../context.ts';

const BATCH_ROWS = 8192;

/**
 * Gathers the keys that a general write has deleted or changed, from the vectors that it reports: see `Merge.tracked`.
 * The caller must release their table.
 */
export async function lostKeys(
  event: LostKeys['event'],
  columns: readonly number[],
  [{ values: fates }, ...keys]: readonly Vector[],
  context: StatementContext,
): Promise<(LostKeys & { readonly rows: Table }) | undefined> {
  const fate = event === 'onDelete' ? FATES.deleted : FATES.rekeyed;
  const picks: number[] = [];
  for (let row = 0; row < fates.length; row++) if (fates[row] === fate) picks.push(row);
  if (picks.length === 0 || columns.length === 0) return undefined;
  const kept = event === 'onDelete' ? keys.slice(0, columns.length) : keys;
  const definitions = kept.map(({ type }, i) => ({ name: `key${i}`, type, notNull: false, isScratch: true }));
  const empty = Table.empty(context.instance.memory, { name: 'lost_keys', columns: definitions, keys: [] });
  const load = new Load(empty, context.files.threads, picks.length);
  try {
    for (let start = 0; start < picks.length; start += BATCH_ROWS) {
      const some = picks.slice(start, start + BATCH_ROWS);
      await load.addRows({ count: some.length, vectors: kept.map((vector) => takeRows(vector, some)) });
      await context.pause();
    }
    return { event, columns, rows: await load.finish() };
  } finally {
    load.close();
  }
}
