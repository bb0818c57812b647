import { BlockScope } from '../../storage/block.ts';
import { GroupBuilder } from '../../storage/segments/group-builder.ts';
import type { Table } from '../../storage/table.ts';
import type { Rows } from '../../storage/vector.ts';
import { appendGroups } from '../../storage/writes/append.ts';
import type { StatementRun } from './run.ts';

/** The table with more rows, which are compressed as they arrive. It is absent if none does. */
export async function appendBatches(
  table: Table,
  batches: AsyncIterable<Rows>,
  run: StatementRun,
): Promise<Table | undefined> {
  const blocks = new BlockScope(table.memory);
  const destination = { columns: table.columns, after: table.groups, blocks };
  let builder: GroupBuilder | undefined;
  // One batch is held back, because the only one needs no builder with room for a whole group.
  let held: Rows | undefined;
  try {
    for await (const rows of batches) {
      if (rows.count === 0) continue;
      await run.executing(() => {
        if (held) {
          builder ??= new GroupBuilder(destination);
          builder.addRows(held);
        }
        held = rows;
      });
    }
    return await run.executing(() => {
      if (!held) return undefined;
      builder ??= new GroupBuilder(destination, held.count);
      builder.addRows(held);
      return appendGroups(table, destination, builder.finish());
    });
  } finally {
    blocks.close();
  }
}
