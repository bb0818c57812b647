import { BlockScope } from '../block.ts';
import type { Batch } from '../segments/indexed-vector.ts';
import { withPauses } from '../steps.ts';
import type { Table } from '../table.ts';
import { appendGroups } from '../writes/append.ts';
import { ParallelBuilder } from './parallel-builder.ts';
import type { Crew } from './task.ts';

/** The uncompressed rows under way lie outside the database's memory, but take no more than this share of it. */
const BUDGET_SHARE = 1 / 4;
const MAX_BUDGET_BYTES = 256 * 2 ** 20;

/** One attempt to add at most `maxRows` rows to a table. Closing it frees all that no new table has taken. */
export class Load {
  readonly builder: ParallelBuilder;
  private readonly blocks: BlockScope;

  constructor(
    private readonly table: Table,
    private readonly crew: Crew,
    maxRows = Infinity,
  ) {
    this.blocks = new BlockScope(table.memory);
    const budget = Math.min(MAX_BUDGET_BYTES, BUDGET_SHARE * table.memory.availableBytes);
    this.builder = new ParallelBuilder(this.destination, maxRows, crew, budget);
  }

  private get destination() {
    const { table, blocks, crew } = this;
    return { columns: table.columns, after: table.groups, blocks, groupRows: crew.groupRows };
  }

  /** Adds rows a group at a time, so that even one large batch can be cancelled. */
  async addRows(batch: Batch): Promise<void> {
    for (let start = 0; start < batch.count; ) {
      start = this.builder.addSome(batch, start);
      await this.builder.pace();
    }
  }

  /** The table with the new rows. */
  async finish(): Promise<Table> {
    const groups = await this.builder.complete();
    return withPauses(appendGroups(this.table, this.destination, groups), () => this.crew.pause());
  }

  close(): void {
    this.crew.dismiss();
    this.blocks.close();
  }
}
