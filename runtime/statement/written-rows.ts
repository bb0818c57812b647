import { foldedColumns } from '../../ir/plans/constant-rows.ts';
import type { Query } from '../../ir/plans/plan.ts';
import type { Memory } from '../../storage/memory/memory.ts';
import { vectorOf } from '../../storage/vectors/builder.ts';
import type { Rows } from '../../storage/vectors/vector.ts';
import { bytesOf } from '../execution/spill/batches.ts';
import type { StatementContext } from './context.ts';

/** The rows of a write's query, if they follow from its constants alone. Compiled mode leaves nothing to JavaScript. */
export function constantRowsOf(query: Query, context: StatementContext): Rows | undefined {
  const folded = context.settings.mode !== 'compiled' && context.planning(() => foldedColumns(query));
  if (!folded) return undefined;
  return { count: folded.count, vectors: query.columns.map(({ type }, at) => vectorOf(type, folded.values[at])) };
}

/** A write's rows in batches. */
export async function* writtenRowsOf(query: Query, context: StatementContext): AsyncIterable<Rows> {
  const rows = constantRowsOf(query, context);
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
