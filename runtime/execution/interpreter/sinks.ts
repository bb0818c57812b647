import type { Sink } from '../../../ir/pipelines/program.ts';
import { expressionsRead } from '../../../ir/pipelines/reads.ts';
import { ready } from '../slices.ts';
import type { BatchConsumer } from './batch.ts';
import { evaluate, evaluateAll } from './expressions/evaluate.ts';
import { afterLoops } from './expressions/loops.ts';
import { filter, testOf } from './operators/filter.ts';
import type { Stores } from './stores/stores.ts';

/** The end of a pipeline, which puts its rows into a store. */
export function consume(sink: Sink, stores: Stores): BatchConsumer {
  switch (sink.kind) {
    case 'collect':
      return collect(sink, stores);
    case 'build': {
      const table = stores.join(sink.store);
      return afterLoops(expressionsRead(sink), (batch) =>
        table.append(evaluateAll(sink.keys, batch), evaluateAll(sink.payload, batch), batch.count),
      );
    }
    case 'group': {
      const table = stores.groups(sink.store);
      return afterLoops(expressionsRead(sink), (batch) => {
        const args = sink.args.map((operands) => evaluateAll(operands, batch));
        return table.add(evaluateAll(sink.keys, batch), args, batch);
      });
    }
    case 'discard':
      return () => ready(undefined);
  }
}

/** A top-N looks at a row's first key before it fetches the other columns. */
function collect({ store, values }: Extract<Sink, { kind: 'collect' }>, stores: Stores): BatchConsumer {
  const table = stores.rows(store);
  const append = afterLoops(values, (batch) => table.append(evaluateAll(values, batch), batch.count));
  if (store.limit === undefined || store.order.length === 0) return append;
  const firstKey = values[store.columns.indexOf(store.order[0].column)];
  const isContender = testOf([firstKey], (batch, kept) =>
    table.findContenders(evaluate(firstKey, batch), batch.count, kept),
  );
  return filter([isContender], append);
}
