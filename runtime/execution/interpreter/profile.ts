import type { Operator, Pipeline } from '../../../ir/pipelines/program.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import type { PipelineProfile } from '../running.ts';
import type { BatchConsumer } from './batch.ts';

/** Adds up a pipeline's time and rows over all its runs. */
export class PipelineTally implements PipelineProfile {
  milliseconds = 0;
  sourceRows = 0;
  storeBytes: number | undefined;
  readonly operatorRows: Map<Operator, number>;

  constructor({ operators }: Pipeline) {
    this.operatorRows = new Map(operators.map((operator) => [operator, 0]));
  }

  /** The same work, with the time of its time slices counted. */
  *time(work: Resumable): Resumable {
    let start = performance.now();
    for (const rows of work) {
      this.milliseconds += performance.now() - start;
      yield rows;
      start = performance.now();
    }
    this.milliseconds += performance.now() - start;
  }

  afterSource(next: BatchConsumer): BatchConsumer {
    return (batch) => {
      this.sourceRows += batch.count;
      return next(batch);
    };
  }

  afterOperator(operator: Operator, next: BatchConsumer): BatchConsumer {
    return (batch) => {
      this.operatorRows.set(operator, (this.operatorRows.get(operator) ?? 0) + batch.count);
      return next(batch);
    };
  }
}
