import { SinterError } from '../errors.ts';
import { ref } from '../expressions/build.ts';
import { compute } from '../plans/build.ts';
import type { Plan, Relation, SharedScan } from '../plans/plan.ts';
import { hasVolatile, readsRecentRows } from '../plans/properties.ts';
import { copyRelation } from '../plans/rename.ts';
import { mapInputs, oncePerSource } from '../plans/rewrite.ts';
import { nodesOf, outputColumns } from '../plans/traverse.ts';
import { growthCheck } from './growth.ts';

/** Each reader gets a copy of an inlined list, so it must be short. The exact number matters little. */
const CHEAP_VALUES = 100;

/** A reader to stand in the plan's place, under the same columns. Further readers can take its source. */
export function share(name: string, plan: Plan): SharedScan {
  const columns = outputColumns(plan);
  return { kind: 'shared', name, source: copyRelation({ plan, columns }), columns };
}

/**
 * Puts a shared source in the place of its readers where storing its rows gains nothing: it has one reader, or is
 * cheap to evaluate again. Filters and join ordering can then reach into it.
 */
export function inlineSources(root: Plan): Plan {
  const readers = new Map<Relation, number>();
  for (const node of nodesOf(root)) {
    if (node.kind === 'shared') readers.set(node.source, (readers.get(node.source) ?? 0) + 1);
  }
  const checkGrowth = growthCheck(root, 'the WITH queries that a recursive step reads more than once');
  const inlineWithin = oncePerSource(({ plan, columns }): Relation => ({ plan: inline(plan), columns }));
  const inline = (plan: Plan): Plan => {
    if (plan.kind !== 'shared') return mapInputs(plan, inline);
    const source = inlineWithin(plan.source);
    const isOnlyReader = readers.get(plan.source) === 1;
    if (!shouldInline(source.plan, isOnlyReader)) return { ...plan, source };
    if (!isOnlyReader) checkGrowth(source.plan);
    const own = isOnlyReader ? source : copyRelation(source);
    return compute(
      own.plan,
      plan.columns.map((column, i) => ({ column, expr: ref(own.columns[i]) })),
    );
  };
  return readers.size > 0 ? inline(root) : root;
}

function shouldInline(source: Plan, isOnlyReader: boolean): boolean {
  if (!readsRecentRows(source)) return !hasVolatile(source) && (isOnlyReader || isCheap(source));
  // A shared source is evaluated once, but these rows differ in each round.
  if (isOnlyReader || !hasVolatile(source)) return true;
  throw new SinterError('UNSUPPORTED', 'a recursive step cannot read the results of a volatile function twice');
}

function isCheap(plan: Plan): boolean {
  if (plan.kind === 'filter' || plan.kind === 'compute') return isCheap(plan.input);
  return plan.kind === 'scan' || (plan.kind === 'values' && plan.rows.length <= CHEAP_VALUES);
}
