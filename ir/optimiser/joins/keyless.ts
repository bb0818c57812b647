import type { Plan } from '../../plans/plan.ts';
import { hasVolatile, readsRecentRows } from '../../plans/properties.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { estimateRows } from '../cardinality.ts';
import { joinedByBuckets } from './bands.ts';
import { conditionOf } from './condition.ts';
import { joinedByBranches } from './disjunctive.ts';

/** A side with fewer rows is tried whole in about the time of one lookup. */
const MIN_ROWS = 16;
/** Fewer pairs are tried in less time than further operators take to compile. */
const MIN_PAIRS = 2 ** 20;

/** Finds keys for the large joins that would try every pair of rows. Joins must be in their order. */
export const avoidNestedLoops = (root: Plan): Plan =>
  rewriteNodes(root, (node) => {
    if (node.kind !== 'join' || node.type === 'full' || conditionOf(node).keys.length > 0) return node;
    const [left, right] = [estimateRows(node.left), estimateRows(node.right)];
    if (Math.min(left, right) < MIN_ROWS || left * right < MIN_PAIRS) return node;
    if (hasVolatile(node) || readsRecentRows(node)) return node;
    return joinedByBuckets(node) ?? joinedByBranches(node) ?? node;
  });
