import type { Operator } from '../../../ir/pipelines/program.ts';
import type { Consumer } from '../batch.ts';
import { doublesOf } from '../cells.ts';
import type { Context } from '../context.ts';
import { evaluate } from '../expressions/evaluate.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';

/** Repeats each row, and numbers the copies. */
export function series(operator: Extract<Operator, { kind: 'series' }>, context: Context, next: Consumer): Consumer {
  return (batch) => {
    const cells = evaluate(operator.count, batch);
    const counts = doublesOf(cells, batch);
    const scratch = new Scratch(BATCH_ROWS);
    const [rows, numbers] = [scratch.ints(), scratch.doubles()];
    for (let row = 0, copy = 0; row < batch.count && context.proceed(); ) {
      let filled = 0;
      while (row < batch.count && filled < BATCH_ROWS) {
        if (copy < counts[row] && !cells.nulls?.[row]) {
          rows[filled] = row;
          numbers[filled++] = copy++;
        } else {
          row++;
          copy = 0;
        }
      }
      const copies = batch.select(rows, filled);
      copies.define(operator.column, { values: numbers, nulls: undefined });
      copies.sendTo(next);
    }
    scratch.release();
  };
}
