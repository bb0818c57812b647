import { expected } from '../../../../ir/errors.ts';
import type { AsofProbe } from '../../../../ir/pipelines/program.ts';
import { compareInOrder } from '../../../../ir/plans/ordering.ts';
import { gatherOrNull, NO_ROW } from '../../../../storage/vectors/gather.ts';
import { valueAt } from '../../../../storage/vectors/vector.ts';
import type { BatchConsumer } from '../batch.ts';
import type { PipelineContext } from '../context.ts';
import { evaluate } from '../expressions/evaluate.ts';

/** Finds each row's place in the sorted store, by steps that double from the last row's place, and then by halving. */
export function asofProbe(operator: AsofProbe, { stores }: PipelineContext, next: BatchConsumer): BatchConsumer {
  const { store, keys, takesEqual, padded, mark } = operator;
  const table = stores.rows(store);
  const columns = table.columns();
  const sorted = store.order.map(({ column }) => expected(columns.get(column), column.name));
  let cursor = 0;
  return (batch) => {
    const sought = keys.map((key) => evaluate(key, batch));
    const signAt = (position: number, row: number, count: number): number => {
      let sign = 0;
      for (let at = 0; at < count && sign === 0; at++)
        sign = compareInOrder(valueAt(sorted[at], position), valueAt(sought[at], row), store.order[at]);
      return sign;
    };
    const [matches, found] = [batch.ints(), batch.doubles()];
    for (let row = 0; row < batch.count; row++) {
      let [low, high] = [0, table.count];
      for (let probe = cursor, step = 1; low < high; step *= 2) {
        if (probe < low || probe >= high) probe = (low + high) >>> 1;
        const sign = signAt(probe, row, keys.length);
        const isBefore = sign < 0 || (takesEqual && sign === 0);
        if (isBefore) low = probe + 1;
        else high = probe;
        probe += isBefore ? step : -step;
      }
      cursor = low - 1;
      found[row] = Number(low > 0 && signAt(cursor, row, keys.length - 1) === 0);
      matches[row] = found[row] ? cursor : NO_ROW;
    }
    batch.define(mark, { type: mark.type, values: found, nulls: undefined });
    for (const [at, column] of store.columns.entries())
      batch.define(padded[at], gatherOrNull(expected(columns.get(column), column.name), matches, batch));
    return next(batch);
  };
}
