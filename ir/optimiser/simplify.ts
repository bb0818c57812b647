import { simplify } from '../expressions/simplify.ts';
import { conjuncts } from '../expressions/traverse.ts';
import { filter } from '../plans/build.ts';
import type { Join, Plan } from '../plans/plan.ts';
import { dependenciesOf, isSingleRow } from '../plans/properties.ts';
import { mapExpressions, rewriteNodes } from '../plans/rewrite.ts';
import { keepsRight, outputSet } from '../plans/traverse.ts';
import { readsAny } from './filters/predicates.ts';
import { withFewerSums } from './grouping/shifted-sums.ts';

/** Simplifies every expression, merges related sums, and removes the joins and limits that do nothing. */
export function simplifyPlan(root: Plan): Plan {
  return rewriteNodes(root, (original) => {
    const node = mapExpressions(original, simplify);
    if (node.kind === 'join') return simplifyJoin(node);
    if (node.kind === 'aggregate') return withFewerSums(node);
    return node.kind === 'limit' && node.offset === 0 && node.count === undefined ? node.input : node;
  });
}

const isEmptyRow = (plan: Plan): boolean => plan.kind === 'values' && plan.columns.length === 0 && isSingleRow(plan);

/** An uncorrelated EXISTS is settled by the first row. */
const asksForAnyRow = ({ right, condition }: Join): boolean =>
  right.kind !== 'limit' &&
  !readsAny(condition, outputSet(right)) &&
  dependenciesOf(right).size === 0 &&
  !isSingleRow(right);

function simplifyJoin(join: Join): Plan {
  const terms = conjuncts(join.condition);
  if (join.type === 'left' && terms.length === 0 && isSingleRow(join.right)) {
    return simplifyJoin({ ...join, type: 'inner' });
  }
  if (!keepsRight(join) && asksForAnyRow(join))
    return { ...join, right: { kind: 'limit', input: join.right, offset: 0, count: 1 } };
  if (join.type !== 'inner') return join;
  if (isEmptyRow(join.left)) return filter(join.right, terms);
  return isEmptyRow(join.right) ? filter(join.left, terms) : join;
}
