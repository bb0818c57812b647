import { and } from '../../ir/expressions/build.ts';
import { canFail } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import type { Operator } from '../../ir/pipelines/program.ts';
import type { FilterTemplate, SourceTemplate } from '../../ir/pipelines/templates/template.ts';
import { plainCallsIn } from '../expressions/batched-calls.ts';

/** A scan's conditions from the first that calls JavaScript on. Those that are harmless on any row stay behind. */
export function deferredFilters(source: SourceTemplate): Extract<FilterTemplate, { kind: 'condition' }>[] {
  const conditions = source.kind === 'scan' ? source.filters.filter((filter) => filter.kind === 'condition') : [];
  const calls = (condition: Expr) => plainCallsIn([condition]).length > 0;
  const first = conditions.findIndex(({ condition }) => calls(condition));
  return first < 0 ? [] : conditions.slice(first).filter(({ condition }) => calls(condition) || canFail(condition));
}

/** The operator that tests what a scan has deferred, if anything. */
export function deferredOperator(source: SourceTemplate): Operator | undefined {
  const conditions = deferredFilters(source).map(({ condition }) => condition);
  return conditions.length > 0 ? { kind: 'filter', condition: and(conditions) } : undefined;
}
