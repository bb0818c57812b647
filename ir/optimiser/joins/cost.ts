import type { Expr } from '../../expressions/expression.ts';
import type { JoinType, Plan } from '../../plans/plan.ts';
import { familyOf } from '../../types.ts';
import { estimateRows } from '../cardinality.ts';
import type { JoinSize } from '../estimates/join-size.ts';
import { type Profile, profileOfExpr } from '../estimates/profile.ts';
import type { JoinCondition } from './condition.ts';

/**
 * The time that a plan takes, in rough nanoseconds. A join hands the keys of its stored side to the scan that feeds
 * its streaming side, so rows without a match never enter the pipeline. That makes part of the time `avoidable`.
 */
export interface Cost {
  readonly settled: number;
  /** Shrinks in proportion when a later join drops rows. */
  readonly avoidable: number;
  /** The rows at the source of the last pipeline. */
  readonly sourceRows: number;
}

/** One input of a join. */
export interface Costed {
  readonly profile: Profile;
  readonly cost: Cost;
}

/** For each row, by how the stored side is laid out. */
const LAYOUTS = {
  set: { build: 2, probe: 0.5 },
  array: { build: 4, probe: 2 },
  chained: { build: 12, probe: 6 },
  hashed: { build: 20, probe: 12 },
};
const KEY_FILTER = 0.3;
const READ = 2;
const GROUP = 10;
/** An estimate errs more the more rows it has dropped, and storing far more than planned hurts more than streaming. */
const RISK = 0.03;

export const totalOf = ({ settled, avoidable }: Cost): number => settled + avoidable;

/** The cost of an input, as far as the order of joins bears on it. */
export function leafCost(plan: Plan): Cost {
  const rows = estimateRows(plan);
  return { settled: 0, avoidable: rows * READ + groupingCost(plan), sourceRows: rows };
}

function groupingCost(plan: Plan): number {
  if (plan.kind === 'filter' || plan.kind === 'compute') return groupingCost(plan.input);
  return plan.kind === 'aggregate' && plan.keys.length > 0 ? estimateRows(plan.input) * GROUP : 0;
}

function layoutOf(keys: readonly Expr[], stored: Profile, onlyKeysMatter: boolean): keyof typeof LAYOUTS {
  if (keys.length !== 1 || familyOf(keys[0].type) !== 'exact') return 'hashed';
  if (onlyKeysMatter) return 'set';
  const { origin } = profileOfExpr(keys[0], stored);
  const isUnique = origin?.table.facts(origin.index).unique && stored.rows <= origin.table.rowCount;
  return isUnique ? 'array' : 'chained';
}

/** The cost of a join and its inputs, if it stores the side `build`. */
function joinCost(
  type: JoinType,
  build: 'left' | 'right',
  [left, right]: readonly [Costed, Costed],
  { keys, residual }: JoinCondition,
  { rows, pairs }: JoinSize,
): Cost {
  const [stored, streamed] = build === 'left' ? [left, right] : [right, left];
  const storedKeys = keys.map((key) => key[build]);
  const asksForExistence = build === 'right' && (type === 'semi' || type === 'anti' || type === 'mark');
  const onlyKeysMatter = asksForExistence && residual.length === 0;
  const perRow = LAYOUTS[layoutOf(storedKeys, stored.profile, onlyKeysMatter)];
  const filtersKeys = keys.length > 0 && type !== 'full' && (build === 'left' || type === 'inner' || type === 'semi');

  const offered = Math.max(1, streamed.profile.rows);
  const probing = filtersKeys ? Math.min(offered, pairs) : offered;
  const building = totalOf(stored.cost) + stored.profile.rows * perRow.build + stored.cost.sourceRows * RISK;
  const settled = streamed.cost.settled + building + (filtersKeys ? offered * KEY_FILTER : 0);
  const avoidable =
    (streamed.cost.avoidable * probing) / offered + probing * perRow.probe + (onlyKeysMatter ? 0 : pairs * READ);
  if (build === 'right' || type === 'inner') return { settled, avoidable, sourceRows: streamed.cost.sourceRows };
  // The stored rows are read back afterwards, by a new pipeline.
  return { settled: settled + avoidable + stored.profile.rows * READ, avoidable: rows * READ, sourceRows: rows };
}

/** The side that is cheaper to store, and the cost of the join then. */
export function cheaperBuild(
  type: JoinType,
  inputs: readonly [Costed, Costed],
  condition: JoinCondition,
  size: JoinSize,
): { build: 'left' | 'right'; cost: Cost } {
  const left = joinCost(type, 'left', inputs, condition, size);
  const right = joinCost(type, 'right', inputs, condition, size);
  return totalOf(left) < totalOf(right) ? { build: 'left', cost: left } : { build: 'right', cost: right };
}
