import { and, caseOf, FALSE, TRUE } from '../../ir/expressions/build.ts';
import { canFail } from '../../ir/expressions/domain.ts';
import type { Column, Expr } from '../../ir/expressions/expression.ts';
import { columnsIn, conjuncts } from '../../ir/expressions/traverse.ts';
import type { Operator, Pipeline, ScanFilter, Sink, Source } from '../../ir/pipelines/program.ts';
import { expressionsRead } from '../../ir/pipelines/reads.ts';
import { type BatchedCall, batchedCallsOf, plainCallsIn } from '../expressions/batched-calls.ts';

/** An operator or a sink. */
export type Stage = Operator | Sink;

/** A scan's conditions from the first that calls JavaScript on. Those that are harmless on any row stay behind. */
export function deferredFilters(source: Source): Extract<ScanFilter, { kind: 'condition' }>[] {
  const conditions = source.kind === 'scan' ? source.filters.filter((filter) => filter.kind === 'condition') : [];
  const calls = (condition: Expr) => plainCallsIn([condition]).length > 0;
  const first = conditions.findIndex(({ condition }) => calls(condition));
  return first < 0 ? [] : conditions.slice(first).filter(({ condition }) => calls(condition) || canFail(condition));
}

/** The operator that tests what a scan has deferred, if anything. */
export function deferredOperator(source: Source): Operator | undefined {
  const conditions = deferredFilters(source).map(({ condition }) => condition);
  return conditions.length > 0 ? { kind: 'filter', condition: and(conditions) } : undefined;
}

/** What a stage evaluates for every row that comes to it. A filter stops at NULL, as AND does not. */
function evaluatedBy(stage: Stage): readonly Expr[] {
  switch (stage.kind) {
    case 'filter':
      return [conjuncts(stage.condition).reduceRight((rest, term) => caseOf([[term, rest]], FALSE), TRUE)];
    case 'compute':
      return stage.definitions.map(({ expr }) => expr);
    case 'series':
      return [stage.count];
    case 'probe':
    case 'build':
      return stage.keys;
    case 'group':
      return [...stage.keys, ...stage.args.flat()];
    case 'collect':
      return stage.store.limit === undefined ? stage.values : [];
    default:
      return [];
  }
}

const isWindowCall = ({ kind }: Stage): boolean => kind === 'fetch' || kind === 'seek' || kind === 'frame';

/**
 * The calls to batch in front of a stage, and the columns that are read from there on. Rows are not held up if a limit
 * may end the pipeline at any row, if a series may have made too many, or if a window call needs their records.
 */
export function batchBefore(
  stages: readonly Stage[],
  at: number,
  { sink }: Pipeline,
): { calls: BatchedCall[]; needed: Set<Column> } | undefined {
  const [earlier, rest] = [stages.slice(0, at), stages.slice(at)];
  const endsEarly = sink.kind === 'collect' && sink.store.limit !== undefined && sink.store.order.length === 0;
  if (endsEarly || earlier.some(({ kind }) => kind === 'series') || rest.some(isWindowCall)) return undefined;
  const calls = batchedCallsOf(evaluatedBy(stages[at]));
  return calls.length > 0 ? { calls, needed: columnsIn(rest.flatMap(expressionsRead)) } : undefined;
}
