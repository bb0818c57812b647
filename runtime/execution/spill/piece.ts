import type { Column } from '../../../ir/expressions/expression.ts';
import type { Plan, Relation } from '../../../ir/plans/plan.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';

/**
 * A plan that may fit in memory, and what to do if it does not: the rows of the smaller pieces, one piece after
 * another, are the rows of this one.
 *
 * Spilling rewrites plans and runs them as ordinary queries, so it serves both engines, and a query that fits pays
 * nothing for it. Nobody has to know beforehand what will fit: a piece is tried, and divided if it runs out of memory.
 */
export interface SpillPiece {
  readonly plan: Plan;
  /** Absent if the piece cannot be made smaller. */
  readonly divide?: () => Pieces;
}

export type Pieces = AsyncIterable<SpillPiece>;

/** Rows to be written out: those of a relation, or of pieces that are already chosen. */
export type SpillInput = Relation | { readonly pieces: Pieces; readonly columns: readonly Column[] };

/** Deals rows out to partitions, each of which keeps them in their order. */
export interface Routing {
  readonly parts: number;
  /** How many of the input's last columns serve only to choose the partition, and are not kept. */
  readonly extraColumns?: number;
  /** The positions of the columns that `route` reads. */
  readonly keys?: readonly number[];
  /** No row from this position on is wanted. */
  readonly end?: number;
  /** The partition of each row, or -1 to drop it. `first` is the position of the batch among all the rows. */
  route(rows: Rows, first: number): Int32Array;
}

/** What dividing a piece needs. */
export interface Spiller {
  /** Every node that can spill is to do so, even if it would fit. */
  readonly isForced: boolean;
  /** Evaluates an input, spilling in its turn if need be, into temporary tables that have its columns. */
  partition(input: SpillInput, routing: Routing): Promise<Table[]>;
  /** Into how many partitions to cut a store of about this size. */
  partsFor(bytes: number): number;
}

/** Evaluates an input into one temporary table. */
export async function store(spiller: Spiller, input: SpillInput): Promise<Table> {
  const [table] = await spiller.partition(input, { parts: 1, route: ({ count }) => new Int32Array(count) });
  return table;
}

/** The pieces, each within a plan that handles one row at a time. */
export async function* within(pieces: Pieces, surround: (plan: Plan) => Plan): Pieces {
  for await (const { plan, divide } of pieces) {
    yield { plan: surround(plan), divide: divide && (() => within(divide(), surround)) };
  }
}
