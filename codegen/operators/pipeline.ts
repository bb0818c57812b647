import { internalError } from '../../ir/errors.ts';
import type { Operator, Pipeline, Sink, Source } from '../../ir/pipelines/program.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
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
export function consumerOf(kernel: Kernel, { source, operators, sink }: Pipeline): Consumer {
  return operators.reduceRight(
    (next, operator) => {
      const counted: Consumer = {
        row(scope) {
          kernel.countRows(operator, i32(1));
          next.row(scope);
        },
      };
      return operatorFor(operator, source, counted);
    },
    sinkFor(kernel, sink),
  );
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
