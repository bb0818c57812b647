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
import type { Consumer } from './consumer.ts';
import { frame } from './frame.ts';
import { probe } from './probe.ts';
import { compute, filter, series } from './streaming.ts';
import { fetch, seek } from './window.ts';

/** Chains a pipeline's operators, from the sink backwards, into the consumer of its source. */
export function consumerOf(kernel: Kernel, pipeline: Pipeline): Consumer {
  const { source, operators, sink } = pipeline;
  const first = operators.reduceRight(
    (next, operator) => {
      const counted: Consumer = {
        row(scope) {
          kernel.countRows(operator, scope.stretch?.count ?? i32(1));
          next.row(scope);
        },
      };
      return operatorFor(operator, source, counted);
    },
    sinkFor(kernel, sink),
  );
  return { ...first, stretches: stretchNeeds(pipeline) };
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
