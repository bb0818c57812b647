import { caseOf, FALSE, TRUE } from '../../ir/expressions/build.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { columnsIn, conjuncts } from '../../ir/expressions/traverse.ts';
import type { Operator, Sink } from '../../ir/pipelines/program.ts';
import { expressionsRead } from '../../ir/pipelines/reads.ts';
import type { PipelineTemplate } from '../../ir/pipelines/templates/template.ts';
import { isChained } from '../abi/store-layout.ts';
import { batchedCallsOf } from '../expressions/batched-calls.ts';
import { batch } from './batch.ts';
import { lookAhead } from './look-ahead.ts';
import type { StagingPoint } from './staging.ts';

/** An operator or a sink. */
type PipelineStage = Operator | Sink;

/** What a stage evaluates for every row that comes to it. A filter stops at NULL, as AND does not. */
function evaluatedBy(stage: PipelineStage): readonly Expr[] {
  switch (stage.kind) {
    case 'filter':
      return [conjuncts(stage.condition).reduceRight((rest, term) => caseOf([[term, rest]], FALSE), TRUE)];
    case 'compute':
      return stage.definitions.map(({ expr }) => expr);
    case 'series':
      return [stage.count, ...(stage.lists ?? []).map(({ expr }) => expr)];
    case 'probe':
    case 'asof':
    case 'build':
      return stage.keys;
    case 'group':
      return [...stage.keys, ...stage.args.flat()];
    case 'collect':
      return stage.store.limit === undefined ? stage.values : [];
    case 'fetch':
    case 'seek':
    case 'frame':
    case 'search':
    case 'tally':
    case 'discard':
      return [];
  }
}

const isWindowCall = ({ kind }: PipelineStage): boolean => ['fetch', 'seek', 'frame', 'search', 'tally'].includes(kind);

/**
 * The staging point in front of a stage. Rows are not buffered if a limit may end the pipeline at any row, or if a window call
 * needs their records.
 */
export function stagingPointBefore(
  stages: readonly PipelineStage[],
  at: number,
  { sink }: PipelineTemplate,
): StagingPoint | undefined {
  const [stage, ...later] = stages.slice(at);
  const endsEarly = sink.kind === 'collect' && sink.store.limit !== undefined && sink.store.order.length === 0;
  if (endsEarly || [stage, ...later].some(isWindowCall)) return undefined;
  const read = () => [stage, ...later].flatMap(expressionsRead);
  const calls = batchedCallsOf(evaluatedBy(stage));
  if (calls.length > 0) return batch(calls, columnsIn(read()));
  if (!missesCache(stage)) return undefined;
  const rest = read().filter((expr) => expr.kind === 'column' || !stage.keys.includes(expr));
  return lookAhead(stage.store, stage.keys, columnsIn(rest));
}

/** An array is left out: its lookups are single loads with no branch, which overlap as they are. */
function missesCache(stage: PipelineStage): stage is Extract<PipelineStage, { kind: 'probe' | 'group' }> {
  if (stage.kind !== 'probe' && stage.kind !== 'group') return false;
  const isScattered = stage.kind === 'probe' && isChained(stage.store) && !stage.keysSorted;
  return stage.store.isLarge === true && stage.keys.length > 0 && (stage.store.layout === 'hash' || isScattered);
}
