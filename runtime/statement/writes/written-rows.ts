import type { Query } from '../../../ir/plans/plan.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import { bytesOf, type Rows } from '../../../storage/vectors/vector.ts';
import type { StatementContext } from '../context.ts';
import { foldedRowsOf } from '../queries/folded-rows.ts';

/** A write's rows in batches. */
export async function* writtenRowsOf(query: Query, context: StatementContext): AsyncIterable<Rows> {
  const rows = foldedRowsOf(query, context);
  if (rows) yield rows;
  else yield* context.batchesOf(query);
}

/** Counts the decoded rows that a write holds towards the memory limit. */
export class HeldRows {
  #bytes = 0;

  constructor(private readonly memory: Memory) {}

  hold(rows: Rows): Rows {
    const bytes = bytesOf(rows);
    this.memory.reserve(bytes);
    this.#bytes += bytes;
    return rows;
  }

  release(): void {
    this.memory.reserve(-this.#bytes);
    this.#bytes = 0;
  }
}
