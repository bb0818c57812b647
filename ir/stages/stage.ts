import type { Expr } from '../expressions/expression.ts';
import type { Relation, Scan } from '../plans/plan.ts';
import { nodesOf } from '../plans/traverse.ts';
import { UnreadSource } from '../sources/unread-source.ts';

/**
 * A part of a plan that needs no rows from another machine while it runs. It is an ordinary query, which reads files,
 * and the outputs of earlier stages as if they were tables. So neither engine knows of clusters.
 *
 *     stage 1, on the executors      stage 2, on the executors      stage 3, on the driver
 *     scan ─▶ partial aggregate ─┬─▶ final aggregate ─▶ top-N ─┬─▶ top-N ─▶ result
 *     scan ─▶ partial aggregate ─┴─▶ final aggregate ─▶ top-N ─┘
 *                               hash                         gather
 */
export interface Stage extends Relation {
  /** From 1, in an order in which the stages can run. */
  readonly number: number;
  readonly site: Site;
  /** Absent for the last stage, whose rows are the query's. */
  readonly exchange?: Exchange;
  /** The estimated size of its rows, in all tasks together. */
  readonly bytes: number;
  /** Why it runs on the driver. */
  readonly reasons: readonly string[];
}

/**
 * The driver, which is the user's own process, runs a stage once. The executors run it as many *tasks*. Each of those
 * gets its share of every file, one partition of every `hash` exchange, and the whole of any other.
 */
export type Site = 'driver' | 'executors';

/** How a stage's rows reach its readers. */
export type Exchange =
  | { readonly kind: 'gather' | 'broadcast' }
  /** Rows with equal keys go to the same partition. With no keys, those of a task stay together. */
  | { readonly kind: 'hash'; readonly keys: readonly Expr[] };

/** What a plan scans in the place of an earlier stage. A task puts the rows that it has received there. */
export class StageOutput extends UnreadSource {
  constructor(
    readonly stage: Stage,
    estimatedRows: number,
  ) {
    super(`stage_${stage.number}`, stage.columns, estimatedRows);
  }
}

export const scansOf = ({ plan }: Relation): Scan[] => [...nodesOf(plan)].filter((node) => node.kind === 'scan');

/** The stages that one reads. */
export const inputStages = (stage: Stage): Stage[] => [
  ...new Set(scansOf(stage).flatMap(({ table }) => (table instanceof StageOutput ? [table.stage] : []))),
];
