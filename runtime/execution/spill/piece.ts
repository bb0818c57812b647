import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { Plan, Relation } from '../../../ir/plans/plan.ts';
import type { Table } from '../../../storage/internal/table.ts';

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

/** Sends each row to the partition whose number an expression gives. A partition keeps its rows in their order. */
export interface Partitioning {
  readonly parts: number;
  readonly partition: Expr;
}

/** Keeps the rows from one position up to another, in one table. */
export interface RowWindow {
  readonly start: number;
  readonly end: number;
}

export type Routing = Partitioning | RowWindow;

/** What dividing a piece needs. */
export interface Spiller {
  /** Every node that can spill is to do so, even if it would fit. */
  readonly isForced: boolean;
  /** Evaluates an input, spilling in its turn if need be, into a temporary table that has its columns. */
  store(input: SpillInput, window?: RowWindow): Promise<Table>;
  /** The same into a table for each partition. */
  partition(input: Relation, partitioning: Partitioning): Promise<Table[]>;
  /** Into how many partitions to cut a store of about this size. */
  partsFor(bytes: number): number;
}

/** The pieces, each within a plan that handles one row at a time. */
export async function* within(pieces: Pieces | Iterable<SpillPiece>, surround: (plan: Plan) => Plan): Pieces {
  for await (const { plan, divide } of pieces) {
    yield { plan: surround(plan), divide: divide && (() => within(divide(), surround)) };
  }
}
