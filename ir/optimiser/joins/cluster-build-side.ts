import { ascending } from '../../plans/ordering.ts';
import type { Join, Plan } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { keepsRight } from '../../plans/traverse.ts';
import { familyOf } from '../../types.ts';
import { profileOf } from '../estimates/cardinality.ts';
import { joinSize } from '../estimates/join-size.ts';
import { isSorted, profileOfExpr } from '../estimates/profile.ts';
import { conditionOf } from './condition.ts';

/** A build side with fewer rows stays in the cache. */
const MIN_UNCACHED_ROWS = 2 ** 17;

/** Sorting a row costs less than this many visits to it that miss the cache. */
const MIN_VISITS_PER_ROW = 2;
/** The first row of a key misses the cache in any order. Sorting saves only the misses of the others. */
const MIN_ROWS_PER_KEY = 3;

/**
 * Sorts a large build side by its key, if many rows share a key and each is matched again and again. The rows of a
 * key then lie together, and a probe no longer waits for a cache miss at each of them. Joins must be in their order.
 */
export const clusterBuildSides = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'join' ? withSortedStore(node) : node));

function withSortedStore(join: Join): Plan {
  const side = join.build ?? 'right';
  const stored = profileOf(join[side]);
  if (stored.rows < MIN_UNCACHED_ROWS) return join;
  const condition = conditionOf(join);
  const stopsAtFirstRow = side === 'right' && !keepsRight(join) && condition.residual.length === 0;
  if (stopsAtFirstRow) return join;
  const keys = condition.keys.map((key) => key[side]);
  if (keys.length === 0 || keys.some(({ kind, type }) => kind !== 'column' || familyOf(type) !== 'exact')) return join;
  const profiles = keys.map((key) => profileOfExpr(key, stored));
  if (profiles.some(isSorted)) return join;
  const variety = profiles.reduce((product, profile) => product * profile.variety(), 1);
  const { pairs } = joinSize(join.type, profileOf(join.left), profileOf(join.right), condition);
  if (stored.rows < MIN_ROWS_PER_KEY * variety || pairs < MIN_VISITS_PER_ROW * stored.rows) return join;
  return { ...join, [side]: { kind: 'sort', input: join[side], keys: keys.map(ascending) } };
}
