import type { Operator, Pipeline } from '../ir/pipelines/program.ts';
import type { Rows } from '../storage/vector.ts';

/** What both engines take besides the program. */
export interface ExecutionOptions {
  /** Called between morsels; throws to stop the query. */
  checkpoint(): void;
  /** Asks for a profile, at some cost in speed. */
  readonly profile: boolean;
}

/** What both engines return. */
export interface Execution {
  /** One vector for each output of the program. */
  readonly rows: Rows;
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
}
