import { mayLoop } from '../../../ir/expressions/routines/call.ts';
import type { Operator, Pipeline } from '../../../ir/pipelines/program.ts';
import { expressionsRead } from '../../../ir/pipelines/reads.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { pickedRows, rowRange, type Selection } from '../../../storage/internal/encodings/selection.ts';
import { MorselSizer } from '../morsels.ts';
import { Batch, type BatchConsumer } from './batch.ts';
import type { PipelineContext } from './context.ts';
import { evaluate } from './expressions/evaluate.ts';
import { afterLoops, evaluateResumably } from './expressions/loops.ts';
import type { ResumePoint } from './handover-point.ts';
import { asofProbe } from './operators/asof-probe.ts';
import { conditionTests, filter } from './operators/filter.ts';
import { markingProbe, probe } from './operators/probe.ts';
import { series } from './operators/series.ts';
import { windowCall } from './operators/window.ts';
import type { PipelineTally } from './profile.ts';
import { BATCH_ROWS } from './scratch.ts';
import { consume } from './sinks.ts';
import { hasSlowRows } from './slow-rows.ts';
import { readSource } from './sources/read-source.ts';
import type { Stores } from './stores/stores.ts';

/** Chains a pipeline's operators from the sink backwards, and pushes the source's rows through them. */
export function* runPipeline(
  pipeline: Pipeline,
  stores: Stores,
  morselRows: number,
  resumePoint: ResumePoint,
  tally?: PipelineTally,
): Resumable {
  const { source, operators, sink } = pipeline;
  const collected = sink.kind === 'collect' ? stores.rows(sink.store) : undefined;
  const context: PipelineContext = { stores, proceed: () => !collected || collected.room > 0 };
  let chain = consume(sink, stores);
  for (const operator of operators.toReversed()) {
    chain = yield* attach(operator, pipeline, context, tally?.afterOperator(operator, chain) ?? chain);
  }
  chain = tally?.afterSource(chain) ?? chain;

  const sizer = new MorselSizer(pipeline, Math.min(morselRows, BATCH_ROWS), hasSlowRows(pipeline) || undefined);
  for (const sourceBatch of readSource(source, stores, () => collected?.cutoff)) {
    if (sourceBatch instanceof Promise) {
      yield sourceBatch;
      continue;
    }
    const { readers, rows, tests, covers, end } = sourceBatch;
    const consumer = filter(tests, chain);
    for (let done = 0; done < rows.count && context.proceed(); ) {
      if (done > 0) {
        resumePoint.row = end - covers + (rows.picks?.[done] ?? done);
        yield 0;
      }
      resumePoint.row = undefined;
      const start = performance.now();
      const part = partOf(rows, done, Math.min(sizer.rows, rows.count - done));
      yield* Batch.of(readers, part).sendTo(consumer);
      sizer.took(part.count, performance.now() - start);
      done += part.count;
    }
    resumePoint.row = end;
    yield covers;
    if (!context.proceed()) break;
  }
  if (tally && sink.kind !== 'discard') tally.storeBytes = stores.account(sink.store).peakBytes;
}

function partOf(rows: Selection, start: number, count: number): Selection {
  if (count === rows.count) return rows;
  return rows.picks ? pickedRows(rows.picks.subarray(start), count, rows.first) : rowRange(rows.first + start, count);
}

function* attach(
  operator: Operator,
  { source, operators, sink }: Pipeline,
  context: PipelineContext,
  next: BatchConsumer,
): Resumable<BatchConsumer> {
  switch (operator.kind) {
    case 'filter':
      return filter(conditionTests(operator.condition), next);
    case 'compute':
      return compute(operator, next);
    case 'series':
      return afterLoops(expressionsRead(operator), series(operator, context, next));
    case 'probe': {
      const onlyMarks = sink.kind === 'discard' && operator === operators.at(-1);
      return afterLoops(operator.keys, (onlyMarks ? markingProbe : probe)(operator, context, next));
    }
    case 'asof':
      return afterLoops(operator.keys, asofProbe(operator, context, next));
    case 'fetch':
    case 'seek':
    case 'frame':
    case 'search':
      return afterLoops(expressionsRead(operator), yield* windowCall(operator, source, context, next));
    case 'tally':
      return yield* windowCall(operator, source, context, next);
  }
}

function compute({ definitions }: Extract<Operator, { kind: 'compute' }>, next: BatchConsumer): BatchConsumer {
  if (definitions.some(({ expr }) => mayLoop(expr))) {
    return function* (batch) {
      for (const { column, expr } of definitions) batch.define(column, yield* evaluateResumably(expr, batch));
      yield* next(batch);
    };
  }
  return (batch) => {
    for (const { column, expr } of definitions) batch.define(column, evaluate(expr, batch));
    return next(batch);
  };
}
