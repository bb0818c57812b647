import { type Pipeline, type Program, pipelinesOf } from '../../ir/pipelines/program.ts';

/** How far a query has come. A statement may run several queries, and a recursion repeats its pipelines. */
export interface QueryProgress {
  /** The pipeline that is running, from 1, as `EXPLAIN ANALYZE` numbers them. */
  readonly pipeline: number;
  readonly pipelines: number;
  /** The share of its source's rows that it has got through, from 0 to 1, if those have been counted. */
  readonly share: number | undefined;
}

const INTERVAL_MS = 100;

/** Learns from either engine which pipeline is running, and tells a listener now and then. */
export class ProgressMeter {
  #read: (() => QueryProgress) | undefined;
  #due = performance.now() + INTERVAL_MS;

  constructor(private readonly listener: (progress: QueryProgress) => void) {}

  /** `done` tells at any time how many of the source's `rows` are behind the pipeline. */
  begin(program: Program, pipeline: Pipeline, rows: number, done: () => number): void {
    this.#read = () => {
      const [all, { source }] = [pipelinesOf(program.steps), pipeline];
      const isCounted = rows > 0 && !(source.kind === 'scan' && source.table.isUncounted);
      const share = isCounted ? Math.min(1, done() / rows) : undefined;
      return { pipeline: all.indexOf(pipeline) + 1, pipelines: all.length, share };
    };
  }

  reportIfDue(): void {
    const now = performance.now();
    if (!this.#read || now < this.#due) return;
    this.#due = now + INTERVAL_MS;
    this.listener(this.#read());
  }
}
