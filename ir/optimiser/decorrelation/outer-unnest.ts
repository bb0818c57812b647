import { call, compare, exactLiteral, onlyIf, or, ref } from '../../expressions/build.ts';
import { COUNT_ELEMENTS } from '../../expressions/primitives/nested.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { compute, definitionOf } from '../../plans/build.ts';
import type { Compute, Definition, Join, Plan } from '../../plans/plan.ts';
import { hasVolatile } from '../../plans/properties.ts';
import { BIGINT, INTEGER } from '../../types.ts';

/** `LEFT JOIN unnest(…) ON true` needs no join: each row is repeated at least once, and padded if its lists are empty. */
export function byPadding({ type, left, right, condition }: Join): Plan | undefined {
  if (type !== 'left' || conjuncts(condition).length > 0 || hasVolatile(right)) return undefined;
  const results: Compute[] = [];
  let series = right;
  for (; series.kind === 'compute'; series = series.input) results.push(series);
  if (series.kind !== 'series' || !series.lists) return undefined;
  const { input, count, lists } = series;
  const standsAlone = input.kind === 'values' && input.rows.length === 1 && input.columns.length === 0;
  if (!standsAlone || count.kind !== 'literal' || count.value !== 0n) return undefined;
  const measured = lists.filter((list) => !list.family || list === lists.find(({ family }) => family === list.family));
  const hasElements = ({ expr }: Definition) =>
    compare('>', call(COUNT_ELEMENTS, INTEGER, expr), exactLiteral(INTEGER, 0));
  const present = definitionOf(or(measured.map(hasElements)), 'present');
  const padded = ({ column, expr }: Definition): Definition => ({ column, expr: onlyIf(ref(present.column), expr) });
  const copy = { ...series.column };
  const copies: Plan = { ...series, input: compute(left, [present]), count: exactLiteral(BIGINT, 1), column: copy };
  const numbered = compute(copies, [padded({ column: series.column, expr: ref(copy) })]);
  return results.reduceRight((below, { definitions }) => compute(below, definitions.map(padded)), numbered);
}
