import { internalError } from '../../ir/errors.ts';
import { TRUE } from '../../ir/expressions/build.ts';
import type { Operator, Sink } from '../../ir/pipelines/program.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import type { PipelineTemplate, SourceTemplate } from '../../ir/pipelines/templates/template.ts';
import { isChained } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import { deferredOperator } from '../scan/deferred-filters.ts';
import { collect } from '../stores/collect.ts';
import { encode } from '../stores/encode.ts';
import { group } from '../stores/groups/group.ts';
import { build } from '../stores/joins/hash-join-build.ts';
import { i32 } from '../wasm/int.ts';
import { asofProbe } from './asof-probe.ts';
import { type Consumer, SOURCE_STAGE } from './consumer.ts';
import { probe } from './hash-join-probe.ts';
import { staged } from './staging.ts';
import { stagingPointBefore } from './staging-points.ts';
import { compute, filter, series } from './streaming.ts';
import { frame } from './window/frame.ts';
import { fetch, seek } from './window/lookups.ts';
import { placeSearch } from './window/place-search.ts';
import { tally } from './window/tally.ts';

/** Chains a pipeline's operators, from the sink backwards. */
export function consumerOf(entry: Kernel, pipeline: PipelineTemplate): Consumer {
  const { source, sink } = pipeline;
  const deferred = deferredOperator(source);
  const operators = deferred ? [deferred, ...pipeline.operators] : pipeline.operators;
  const points = [...operators, sink].map((_, at, stages) => stagingPointBefore(stages, at, pipeline));
  const stageAt = (kernel: Kernel, at: number): Consumer => {
    const operator = operators.at(at);
    if (!operator) return sinkFor(kernel, sink);
    // Deferred conditions count as the source's own.
    return operatorFor(operator, source, counted(deferred ? at : at + 1, 1, from(kernel, at + 1)));
  };
  const from = (kernel: Kernel, at: number): Consumer => {
    const point = points[at];
    return point ? staged(point, (each) => stageAt(each, at)) : stageAt(kernel, at);
  };
  // The scan has counted the rows that its deferred conditions may yet drop.
  if (deferred) return counted(SOURCE_STAGE, -1, from(entry, 0));
  return {
    ...from(entry, 0),
    rowRuns: points.some((point) => point && !point.isOptional) ? undefined : runNeeds(pipeline),
  };
}

const counted = (stage: number, sign: 1 | -1, next: Consumer): Consumer => ({
  row(scope) {
    scope.kernel.countRows(stage, scope.rowRun?.count ?? i32(sign));
    next.row(scope);
  },
});

/**
 * Only a grouping, and a sink that encodes nothing but runs, can take many rows at once. A run that joins with several
 * rows could not be read twice, nor be kept in order.
 */
function runNeeds({ operators, sink }: PipelineTemplate): Consumer['rowRuns'] {
  const needs = sinkNeeds(sink, operators);
  if (!needs) return undefined;
  const alike = [...needs.alike];
  for (const operator of operators) {
    if (operator.kind === 'filter') alike.push(operator.condition);
    else if (operator.kind === 'compute') alike.push(...operator.definitions.map(({ expr }) => expr));
    else if (operator.kind === 'probe')
      alike.push(...operator.keys, operator.residual ?? TRUE, ...(isChained(operator.store) ? needs.summed : []));
    else return undefined;
  }
  return { alike, summed: needs.summed };
}

function sinkNeeds(sink: Sink, operators: readonly Operator[]): Consumer['rowRuns'] {
  if (sink.kind === 'group') {
    const concatenates = sink.store.aggregates.some(({ accumulator }) => accumulator.update === 'concat');
    return concatenates ? undefined : { alike: sink.keys, summed: sink.args.flat() };
  }
  if (sink.kind !== 'collect' || !sink.store.transforms?.every(({ to }) => to.kind === 'runs')) return undefined;
  return operators.some((each) => each.kind === 'probe' && isChained(each.store))
    ? undefined
    : { alike: sink.values, summed: [] };
}

function operatorFor(operator: Operator, source: SourceTemplate, next: Consumer): Consumer {
  switch (operator.kind) {
    case 'filter':
      return filter(operator.condition, next);
    case 'compute':
      return compute(operator.definitions, next);
    case 'series':
      return series(operator, next);
    case 'probe':
      return probe(operator, next);
    case 'asof':
      return asofProbe(operator, next);
    case 'fetch':
      return fetch(operator, windowOf(source), next);
    case 'seek':
      return seek(operator, windowOf(source), next);
    case 'frame':
      return frame(operator, windowOf(source), next);
    case 'search':
      return placeSearch(operator, windowOf(source), next);
    case 'tally':
      return tally(operator, windowOf(source), next);
  }
}

function windowOf(source: SourceTemplate): RowStore {
  if (source.kind === 'store' && source.store.kind === 'rows') return source.store;
  throw internalError('a window call needs a sorted store');
}

function sinkFor(kernel: Kernel, sink: Sink): Consumer {
  switch (sink.kind) {
    case 'collect':
      return sink.store.transforms
        ? encode(sink.store, sink.store.transforms, sink.values)
        : collect(sink.store, sink.values);
    case 'build':
      return build(sink.store, sink.keys, sink.payload);
    case 'group':
      return group(kernel, sink.store, sink.keys, sink.args);
    case 'discard':
      return { row() {} };
  }
}
