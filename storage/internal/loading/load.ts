import { GROUP_ROWS, VECTOR_ROWS } from '../../../ir/formats/encoded.ts';
import { withPauses } from '../../../ir/resumable.ts';
import { BlockScope } from '../../memory/block.ts';
import type { GroupDestination } from '../segments/group-builder.ts';
import type { InputBatch } from '../segments/indexed-vector.ts';
import type { Table } from '../table.ts';
import type { ColumnFeed } from '../transient/group-assembler.ts';
import { TransientLoad } from '../transient/transient-load.ts';
import { appendGroups } from '../writes/append.ts';
import { ParallelBuilder } from './parallel-builder.ts';
import type { LoadThreads } from './row-group-task.ts';

/** The uncompressed rows under way lie outside the database's memory, so a small limit must restrain them too. */
const BUDGET_SHARE = 1 / 4;
/** Enough for two tasks on each of eight threads, at 16 MiB a row group. */
const MAX_BUDGET_BYTES = 256 * 2 ** 20;

/**
 * The group that is being built takes about as much as the memory limit, but within these bounds. Short groups compress
 * badly, so the first keeps them whole up to about 220 columns. The second spares the host where there is no limit.
 */
const MIN_GROUP_BYTES = 128 * 2 ** 20;
const MAX_GROUP_BYTES = 512 * 2 ** 20;
/** A double and a mark for NULL. */
const CELL_BYTES = 9;

/** A table of very many columns has shorter groups, though still of whole vectors. */
function groupRowsOf({ columns, memory }: Table): number {
  const bytes = Math.min(Math.max(memory.limit, MIN_GROUP_BYTES), MAX_GROUP_BYTES);
  const steps = Math.floor(bytes / (CELL_BYTES * columns.length * VECTOR_ROWS));
  return Math.min(GROUP_ROWS, VECTOR_ROWS * Math.max(1, steps));
}

/** One attempt to add at most `maxRows` rows to a table. Closing it frees all that no new table has taken. */
export class Load {
  readonly builder: ParallelBuilder;
  private readonly blocks: BlockScope;

  constructor(
    private readonly table: Table,
    private readonly threads: LoadThreads,
    maxRows = Infinity,
    private readonly onGroup?: GroupDestination['onGroup'],
  ) {
    this.blocks = new BlockScope(table.memory);
    const budget = Math.min(MAX_BUDGET_BYTES, BUDGET_SHARE * table.memory.availableBytes);
    this.builder = new ParallelBuilder(this.destination, maxRows, threads, budget);
  }

  private get destination() {
    const { table, blocks, threads, onGroup } = this;
    return {
      columns: table.columns,
      after: table.groups,
      blocks,
      onGroup,
      groupRows: threads.groupRows ?? groupRowsOf(table),
    };
  }

  addRows(batch: InputBatch): Promise<void> {
    return this.builder.addBatch(batch);
  }

  /** The way in for the rows of an encoding sink. */
  transient(feeds: readonly ColumnFeed[]): TransientLoad {
    return new TransientLoad(this.builder, this.destination, feeds);
  }

  /** The table with the new rows; or a later state of it, from which some were deleted. */
  async finish(table = this.table): Promise<Table> {
    const groups = await this.builder.complete();
    return withPauses(appendGroups(table, { ...this.destination, after: table.groups }, groups), () =>
      this.threads.pause(),
    );
  }

  close(): void {
    this.threads.release();
    this.blocks.close();
  }
}

/** The table with the rows of some batches, which are at most `maxRows`. */
export async function loadBatches(
  table: Table,
  batches: AsyncIterable<InputBatch> | Iterable<InputBatch>,
  threads: LoadThreads,
  maxRows?: number,
): Promise<Table> {
  const load = new Load(table, threads, maxRows);
  try {
    for await (const batch of batches) await (batch.count > 0 ? load.addRows(batch) : threads.pause());
    return await load.finish();
  } finally {
    load.close();
  }
}
