import { compare } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import { CACHED_SPAN } from '../../pipelines/lowering/joins/layout.ts';
import { sizeOf } from '../../range.ts';
import type { Scalar } from '../../scalar.ts';
import type { ColumnEstimates } from '../../sources/statistics.ts';
import { familyOf } from '../../types.ts';
import { type ColumnProfile, isSorted, type PlanEstimates, profileOfExpr } from '../estimates/profile.ts';
import type { JoinCondition, JoinEquality } from './condition.ts';

/** Whichever rows of its table are stored, a probe walks past about this many at most. */
const MAX_TABLE_ROWS_PER_KEY = 16;
/** Probes that come in the order of the store find this many rows of a key sooner than one in a hash table. */
const MAX_ROWS_PER_SORTED_KEY = 4;
/** Other probes miss the cache at each row, so the key alone must drop most of them in the scan. */
const MAX_ROWS_PER_KEY = 1 / 8;
/** A key with more gaps than this many for each row of its table would be hashed all the same. */
const MAX_SPAN_PER_ROW = 32;

/**
 * One integer key that tells the stored rows apart, or nearly, finds them without hashing, and gives the scan a bitmap
 * in place of a Bloom filter. The other keys then only test what it finds.
 */
export function withFewestKeys(
  condition: JoinCondition,
  build: 'left' | 'right',
  stored: PlanEstimates,
  streamed: PlanEstimates,
): JoinCondition {
  if (condition.keys.length < 2) return condition;
  const exact = condition.keys.filter((key) => key.operator === '=' && familyOf(key[build].type) === 'exact');
  const isSelective = (key: JoinEquality) => {
    const [own, probe] = build === 'left' ? [key.left, key.right] : [key.right, key.left];
    const profile = profileOfExpr(own, stored);
    const most = isSorted(profileOfExpr(probe, streamed)) ? MAX_ROWS_PER_SORTED_KEY : MAX_ROWS_PER_KEY;
    return stored.rows <= most * profile.variety() && hasShortChains(profile, Number(sizeOf(domainOf(own).range)));
  };
  const best = exact.find((key) => profileOfExpr(key[build], stored).unique) ?? exact.find(isSelective);
  if (!best) return condition;
  const tests = condition.keys.filter((key) => key !== best).map((key) => compare(key.operator, key.left, key.right));
  return { keys: [best], residual: [...tests, ...condition.residual] };
}

function hasShortChains({ origin }: ColumnProfile, span: number): boolean {
  if (!origin || span > Math.max(CACHED_SPAN, MAX_SPAN_PER_ROW * origin.table.rowCount)) return false;
  const estimates = origin.table.estimates(origin.index);
  return origin.table.rowCount <= MAX_TABLE_ROWS_PER_KEY * estimates.distinct && isEven(estimates);
}

const knownEven = new WeakMap<ColumnEstimates, boolean>();

/** A value that the sample holds three times may be a common one, whose rows would all meet each other. */
function isEven(estimates: ColumnEstimates): boolean {
  const known = knownEven.get(estimates);
  if (known !== undefined) return known;
  const counts = new Map<Scalar, number>();
  for (const value of estimates.sample) if (value !== null) counts.set(value, (counts.get(value) ?? 0) + 1);
  const even = counts.size > 0 && Math.max(...counts.values()) < 3;
  knownEven.set(estimates, even);
  return even;
}
