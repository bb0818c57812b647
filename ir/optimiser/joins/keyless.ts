import type { Join, Plan } from '../../plans/plan.ts';
import { hasVolatile, readsRecentRows } from '../../plans/properties.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { keepsRight, outputColumns } from '../../plans/traverse.ts';
import { estimateRows } from '../estimates/cardinality.ts';
import { conditionOf } from './condition.ts';
import { padded, sidesCopier } from './copies.ts';
import { joinedByBranches } from './disjunctive.ts';
import { withComputedBounds } from './ranges/failing-bounds.ts';
import { joinedByInequality, joinedByRange } from './ranges/range-join.ts';

/** A side with fewer rows is tried whole in about the time of one lookup. */
const MIN_ROWS = 16;
/** Fewer pairs are tried in less time than further operators take to compile. */
const MIN_PAIRS = 2 ** 20;
/** One inequality often leaves half of the pairs. A side with fewer rows is then tried whole sooner than it is searched. */
const MIN_SEARCHED_ROWS = 128;

/** Finds keys for the large joins that would try every pair of rows. Joins must be in their order. */
export const avoidNestedLoops = (root: Plan): Plan =>
  rewriteNodes(root, (node) => {
    if (node.kind !== 'join' || conditionOf(node).keys.length > 0) return node;
    const [left, right] = [estimateRows(node.left), estimateRows(node.right)];
    if (Math.min(left, right) < MIN_ROWS || left * right < MIN_PAIRS) return node;
    if (hasVolatile(node) || readsRecentRows(node)) return node;
    const join = withComputedBounds(node);
    return (join.type === 'full' ? joinedInHalves(join) : withKeys(join, keepsRight(join))) ?? node;
  });

/** A nested loop that looks for any match may end at once, so `mayFindAll` says whether finding all can be the better. */
function withKeys(join: Join, mayFindAll: boolean): Plan | undefined {
  const isSearched = mayFindAll && Math.min(estimateRows(join.left), estimateRows(join.right)) >= MIN_SEARCHED_ROWS;
  return joinedByRange(join) ?? joinedByBranches(join) ?? (isSearched ? joinedByInequality(join) : undefined);
}

/** A full join is a left join, and the right rows that have no match. */
function joinedInHalves(join: Join): Plan | undefined {
  const copy = sidesCopier(join);
  const [first, second] = [copy(), copy()];
  const half = (type: 'left' | 'anti', left: Plan, right: Plan, condition: Join['condition']) =>
    withKeys({ kind: 'join', type, left, right, condition }, true);
  const matched = half('left', first.left.plan, first.right.plan, first.adapt(join.condition));
  if (!matched) return undefined;
  const [left, right, condition] = [second.right.plan, second.left.plan, second.adapt(join.condition)];
  const unmatched = half('anti', left, right, condition) ?? { kind: 'join', type: 'anti', left, right, condition };
  const nulls = padded(unmatched, first.left.columns);
  const inputs = [
    { plan: matched, columns: [...first.left.columns, ...first.right.columns] },
    { plan: nulls.plan, columns: [...nulls.columns, ...second.right.columns] },
  ];
  return { kind: 'union', inputs, columns: outputColumns(join) };
}
