import { internalError } from '../../ir/errors.ts';
import { TRUE } from '../../ir/expressions/build.ts';
import type { Operator, Pipeline, Sink, Source } from '../../ir/pipelines/program.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import { isChained } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import { build } from '../stores/build.ts';
import { collect } from '../stores/collect.ts';
import { group } from '../stores/group.ts';
import { i32 } from '../wasm/int.ts';
import { Batch } from './batch.ts';
import { batchBefore, deferredOperator } from './batch-places.ts';
import type { Consumer } from './consumer.ts';
import { frame } from './frame.ts';
import { probe } from './probe.ts';
import { compute, filter, series } from './streaming.ts';
import { fetch, seek } from './window.ts';

/** Chains a pipeline's operators, from the sink backwards, and has `produce` emit the source's loop around them. */
export function emitPipeline(kernel: Kernel, pipeline: Pipeline, produce: (consumer: Consumer) => void): void {
  const { source, sink } = pipeline;
  const deferred = deferredOperator(source);
  const operators = deferred ? [deferred, ...pipeline.operators] : pipeline.operators;
  const batches: Batch[] = [];
  const batched = (at: number, consumer: Consumer): Consumer => {
    const place = batchBefore([...operators, sink], at, pipeline);
    if (!place) return consumer;
    batches.unshift(new Batch(kernel, place.calls, place.needed, consumer));
    return batches[0];
  };
  const counted = (part: object, sign: 1 | -1, next: Consumer): Consumer => ({
    row(scope) {
      kernel.countRows(part, scope.stretch?.count ?? i32(sign));
      next.row(scope);
    },
  });
  const first = operators.reduceRight(
    (next, operator, at) =>
      batched(at, operatorFor(operator, source, counted(operator === deferred ? source : operator, 1, next))),
    batched(operators.length, sinkFor(kernel, sink)),
  );
  // The scan has counted the rows that its deferred conditions may yet drop.
  if (deferred) produce(counted(source, -1, first));
  else produce(batches.length > 0 ? first : { ...first, stretches: stretchNeeds(pipeline) });
  for (const batch of batches) batch.release();
}

/** Only a grouping can take many rows at once. A stretch that joins with several rows could not be read twice. */
function stretchNeeds({ operators, sink }: Pipeline): Consumer['stretches'] {
  if (sink.kind !== 'group' || sink.store.aggregates.some(({ accumulator }) => accumulator === 'concat'))
    return undefined;
  const alike = [...sink.keys];
  for (const operator of operators) {
    if (operator.kind === 'filter') alike.push(operator.condition);
    else if (operator.kind === 'compute') alike.push(...operator.definitions.map(({ expr }) => expr));
    else if (operator.kind === 'probe')
      alike.push(...operator.keys, operator.residual ?? TRUE, ...(isChained(operator.store) ? sink.args.flat() : []));
    else return undefined;
  }
  return { alike, summed: sink.args.flat() };
}

function operatorFor(operator: Operator, source: Source, next: Consumer): Consumer {
  switch (operator.kind) {
    case 'filter':
      return filter(operator.condition, next);
    case 'compute':
      return compute(operator.definitions, next);
    case 'series':
      return series(operator.count, operator.column, next);
    case 'probe':
      return probe(operator, next);
    case 'fetch':
      return fetch(operator, windowOf(source), next);
    case 'seek':
      return seek(operator, windowOf(source), next);
    case 'frame':
      return frame(operator, windowOf(source), next);
  }
}

function windowOf(source: Source): RowStore {
  if (source.kind === 'store' && source.store.kind === 'rows') return source.store;
  throw internalError('a window call needs a sorted store');
}

function sinkFor(kernel: Kernel, sink: Sink): Consumer {
  switch (sink.kind) {
    case 'collect':
      return collect(sink.store, sink.values);
    case 'build':
      return build(sink.store, sink.keys, sink.payload);
    case 'group':
      return group(kernel, sink.store, sink.keys, sink.args);
    case 'discard':
      return { row() {} };
  }
}
