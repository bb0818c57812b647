import type { Operator, Pipeline } from '../../ir/pipelines/program.ts';
import type { Wait } from '../../ir/resumable.ts';
import type { Rows } from '../../storage/vectors/vector.ts';
import type { ProgressMeter } from './progress.ts';

/** What both engines tell about a query that has ended. */
export interface QuerySummary {
  /** Time spent generating and compiling code. */
  readonly compileMs: number;
  /** The most memory that the query's own state took. */
  readonly peakBytes: number;
  readonly profile?: ReadonlyMap<Pipeline, PipelineProfile>;
}

export interface PipelineProfile {
  readonly milliseconds: number;
  /** Rows that left the source, after a scan's filters. */
  readonly sourceRows: number;
  /** Rows that left each operator. */
  readonly operatorRows: ReadonlyMap<Operator, number>;
  /** The most bytes that the sink's store took. Absent if it has none. */
  readonly storeBytes?: number;
}

/**
 * A query under way, in either engine. It never blocks: it does a few milliseconds of work and yields, and its
 * driver lets the event loop run. It yields what resumable work does, or rows of the result, which it does at least
 * once. To stop it, throw into it and step it on until it rethrows; where it has just yielded
 * result rows, `return` will do too.
 */
export type RunningQuery<Batch = Rows> = Generator<number | Wait | Batch, QuerySummary, void>;

export interface RunningOptions {
  /** Asks for a profile, at some cost in speed. */
  readonly profile: boolean;
  /** Yields the result in batches, as early as possible. Otherwise it comes whole, at the end. */
  readonly stream: boolean;
  /** The most threads to use. */
  readonly threads: number;
  /** The most rows in a morsel. */
  readonly morselRows: number;
  readonly progress?: ProgressMeter;
}
