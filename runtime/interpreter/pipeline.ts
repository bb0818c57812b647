import type { Operator, Pipeline } from '../../ir/pipelines/program.ts';
import type { Consumer } from './batch.ts';
import type { Context } from './context.ts';
import { evaluate } from './expressions/evaluate.ts';
import { conditionTests, filter } from './operators/filter.ts';
import { markingProbe, probe } from './operators/probe.ts';
import { series } from './operators/series.ts';
import { windowCall } from './operators/window.ts';
import type { Tally } from './profile.ts';
import { consume } from './sinks.ts';
import { produce } from './sources/produce.ts';
import type { Stores } from './stores/stores.ts';

/** Chains a pipeline's operators from the sink backwards, and pushes the source's rows through them. */
export function runPipeline(pipeline: Pipeline, stores: Stores, checkpoint: () => void, tally?: Tally): void {
  const { source, operators, sink } = pipeline;
  const collected = sink.kind === 'collect' ? stores.rows(sink.store) : undefined;
  const context: Context = {
    stores,
    proceed() {
      checkpoint();
      return !collected || collected.room > 0;
    },
  };
  const chain = operators.reduceRight(
    (next, operator) => attach(operator, pipeline, context, tally?.afterOperator(operator, next) ?? next),
    consume(sink, stores),
  );
  produce(source, context, tally?.afterSource(chain) ?? chain);
}

function attach(operator: Operator, { source, operators, sink }: Pipeline, context: Context, next: Consumer): Consumer {
  switch (operator.kind) {
    case 'filter':
      return filter(conditionTests(operator.condition), next);
    case 'compute':
      return (batch) => {
        for (const { column, expr } of operator.definitions) batch.define(column, evaluate(expr, batch));
        next(batch);
      };
    case 'series':
      return series(operator, context, next);
    case 'probe': {
      const onlyMarks = sink.kind === 'discard' && operator === operators.at(-1);
      return onlyMarks ? markingProbe(operator, context, next) : probe(operator, context, next);
    }
    case 'fetch':
    case 'seek':
    case 'frame':
      return windowCall(operator, source, context, next);
  }
}
