import type { Operator } from '../../../../ir/pipelines/program.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import type { BatchConsumer } from '../batch.ts';
import type { PipelineContext } from '../context.ts';
import { evaluate } from '../expressions/evaluate.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';

/** Repeats each row, and numbers the copies. */
export function series(
  operator: Extract<Operator, { kind: 'series' }>,
  context: PipelineContext,
  next: BatchConsumer,
): BatchConsumer {
  return function* (batch) {
    const vector = evaluate(operator.count, batch);
    const counts = doublesOf(vector, batch);
    const scratch = new Scratch(BATCH_ROWS);
    const [rows, numbers] = [scratch.ints(), scratch.doubles()];
    let [row, copy] = [0, 0];
    const fill = (): number => {
      let filled = 0;
      while (row < batch.count && filled < BATCH_ROWS) {
        if (copy < counts[row] && !vector.nulls?.[row]) {
          rows[filled] = row;
          numbers[filled++] = copy++;
        } else {
          row++;
          copy = 0;
        }
      }
      return filled;
    };
    while (row < batch.count && context.proceed()) {
      const copies = batch.select(rows, fill());
      copies.define(operator.column, { type: operator.column.type, values: numbers, nulls: undefined });
      yield* copies.sendTo(next);
      if (row < batch.count) yield 0;
    }
    scratch.release();
  };
}
