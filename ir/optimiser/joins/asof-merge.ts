import { asofOrder } from '../../plans/ordering.ts';
import type { AsofJoin, Plan } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { profileOf } from '../estimates/cardinality.ts';
import { isSorted, profileOfExpr } from '../estimates/profile.ts';

/** A search among fewer rows stays in the cache. */
const MIN_UNCACHED_ROWS = 2 ** 17;

/** With more right rows than this for each left one, neighbouring searches no longer share cache lines. */
const MAX_GAP = 64;

/**
 * Sorts the left input of a large ASOF join too. A search starts where the last one for its keys ended, so the join
 * then is a merge. It is one already if the left rows come in the order of their times.
 */
export const mergeAsofJoins = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'asof' ? withSortedLeft(node) : node));

function withSortedLeft(join: AsofJoin): Plan {
  const [left, right] = [profileOf(join.left), profileOf(join.right)];
  if (right.rows < MIN_UNCACHED_ROWS || right.rows > MAX_GAP * left.rows) return join;
  if (isSorted(profileOfExpr(join.leftKeys[join.leftKeys.length - 1], left))) return join;
  return { ...join, left: { kind: 'sort', input: join.left, keys: asofOrder(join, join.leftKeys) } };
}
