import type { Column } from '../../../../ir/expressions/expression.ts';
import type { Probe } from '../../../../ir/pipelines/program.ts';
import { BOOLEAN } from '../../../../ir/types.ts';
import { gatherOrNull, NO_ROW } from '../../../../storage/vectors/gather.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { BatchConsumer, VectorReader } from '../batch.ts';
import type { PipelineContext } from '../context.ts';
import { JoinMatcher, storedRowsOf } from './matcher.ts';
import { JoinPairs } from './pairs.ts';

/** The probe side of a hash join: joins each row with its matches in a store. Rows keep their order. */
export function probe(operator: Probe, context: PipelineContext, next: BatchConsumer): BatchConsumer {
  const matcher = new JoinMatcher(operator, context);
  switch (operator.mode) {
    case 'inner':
      return (batch) => matcher.findAll(batch, next);
    case 'outer':
      return outerProbe(matcher, operator.padded, next);
    case 'mark':
      return function* (batch) {
        batch.define(operator.mark, { type: BOOLEAN, values: yield* matcher.findAny(batch), nulls: undefined });
        yield* next(batch);
      };
  }
}

/** A probe whose rows nobody reads, and which only has to set `matched`. */
export function markingProbe(operator: Probe, context: PipelineContext, next: BatchConsumer): BatchConsumer {
  const matcher = new JoinMatcher(operator, context);
  return (batch) => matcher.findNew(batch, next);
}

const paddedReader =
  (vector: Vector): VectorReader =>
  ({ picks }, scratch) =>
    gatherOrNull(vector, picks ?? scratch.ascending(0), scratch);

/** Matches come in the order of their rows, so the rows that they pass over have none. */
function outerProbe(matcher: JoinMatcher, padded: readonly Column[], next: BatchConsumer): BatchConsumer {
  const payload = [...matcher.table.columns().values()];
  const readers = new Map(padded.map((column, i) => [column, paddedReader(payload[i])]));
  return function* (batch) {
    const joined = new JoinPairs(batch, readers, next);
    let unseen = 0;
    yield* matcher.findAll(batch, function* (matches) {
      const [rows, storedRows] = [matches.rowsIn(batch), storedRowsOf(matches)];
      for (let i = 0; i < matches.count; i++) {
        for (; unseen < rows[i]; unseen++) if (joined.add(unseen, NO_ROW)) yield* joined.flush();
        if (joined.add(rows[i], storedRows[i])) yield* joined.flush();
        unseen = rows[i] + 1;
      }
    });
    for (; unseen < batch.count; unseen++) if (joined.add(unseen, NO_ROW)) yield* joined.flush();
    yield* joined.close();
  };
}
