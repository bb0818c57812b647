import { ref } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import type { Expr } from '../../expressions/expression.ts';
import { filterNanos } from '../../formats/read-cost.ts';
import { chooseLayout } from '../../pipelines/lowering/joins/layout.ts';
import type { JoinType, Plan } from '../../plans/plan.ts';
import { dropsUnmatchedProbes, outputColumns } from '../../plans/traverse.ts';
import { estimateRows, profileOf } from '../estimates/cardinality.ts';
import { type JoinSize, joinSize } from '../estimates/join-size.ts';
import { isPlainText, type PlanEstimates, profileOfExpr, readCostsOf } from '../estimates/profile.ts';
import { columnsOf } from '../filters/predicates.ts';
import type { JoinCondition } from './condition.ts';
import { withFewestKeys } from './fewest-keys.ts';

/**
 * The time that a plan takes, in rough nanoseconds. A join hands the keys of its build side to the scan that feeds
 * its probe side, so rows without a match never enter the pipeline. That makes part of the time `avoidable`.
 */
interface Cost {
  readonly settled: number;
  /** Shrinks in proportion when a later join drops rows. */
  readonly avoidable: number;
  /** The rows at the source of the last pipeline. */
  readonly sourceRows: number;
}

/** One input of a join. */
export interface CostedInput {
  readonly profile: PlanEstimates;
  readonly cost: Cost;
}

/** For each row, by how the build side is laid out. */
const LAYOUTS = {
  set: { build: 2, probe: 0.5 },
  array: { build: 4, probe: 2 },
  direct: { build: 10, probe: 6 },
  ranked: { build: 14, probe: 8 },
  hash: { build: 20, probe: 12 },
};
/** For each row that a scan tests against the stored keys. */
const KEY_SETS = { bytes: 0.3, bits: 0.3, bloom: 1.5 };
/** A hash table of more rows than this leaves the cache, and slows by half with each doubling. */
const CACHED_ROWS = 2 ** 17;
/** The payload depends on the order that is being chosen, so one or two narrow columns are assumed. */
const USUAL_PAYLOAD_BYTES = 8;
/** For each row that passes through a pipeline. */
const READ = 2;
/** For each column of text that has no dictionary. */
const READ_TEXT = 15;
/** For each row that is added to a group. */
const GROUP = 10;
/** An estimate errs more the more rows it has dropped, and storing far more than planned hurts more than streaming. */
const RISK = 0.03;

export const totalOf = ({ settled, avoidable }: Cost): number => settled + avoidable;

/** The cost of an input, as far as the order of joins bears on it. */
export function leafCost(plan: Plan): Cost {
  const rows = estimateRows(plan);
  return {
    settled: 0,
    avoidable: rows * (READ + plainTextColumns(plan) * READ_TEXT) + groupingCost(plan),
    sourceRows: rows,
  };
}

function groupingCost(plan: Plan): number {
  if (plan.kind === 'filter' || plan.kind === 'compute') return groupingCost(plan.input);
  return plan.kind === 'aggregate' && plan.keys.length > 0 ? estimateRows(plan.input) * GROUP : 0;
}

function plainTextColumns(plan: Plan): number {
  const profile = profileOf(plan);
  const tested = plan.kind === 'filter' ? columnsOf(plan.condition) : [];
  return outputColumns(plan).filter((column) => !tested.includes(column) && isPlainText(ref(column), profile)).length;
}

/** The layout that lowering is likely to choose. */
function layoutOf(keys: readonly Expr[], stored: PlanEstimates, presenceOnly: boolean, keepsAll: boolean) {
  const { origin, unique = false } = keys.length === 1 ? profileOfExpr(keys[0], stored) : {};
  return chooseLayout({
    keys: keys.map((key) => ({ name: 'key', type: key.type, domain: domainOf(key) })),
    payloadBytes: USUAL_PAYLOAD_BYTES,
    nullsMatch: [],
    unique,
    presenceOnly,
    keepsAll,
    estimatedRows: stored.rows,
    maxRows: Math.max(stored.rows, origin?.table.rowCount ?? 0),
  });
}

const comeFromOneTable = (keys: readonly Expr[], input: PlanEstimates): boolean =>
  new Set(keys.map((key) => profileOfExpr(key, input).origin?.table)).size === 1;

/** The cost of a join and its inputs, if it stores the side `build`. */
function joinCost(
  type: JoinType,
  build: 'left' | 'right',
  [left, right]: readonly [CostedInput, CostedInput],
  condition: JoinCondition,
  size: JoinSize,
): Cost {
  const [stored, streamed] = build === 'left' ? [left, right] : [right, left];
  const { keys, residual } = withFewestKeys(condition, build, stored.profile, streamed.profile);
  const narrowed = keys.length < condition.keys.length;
  const { rows, pairs } = narrowed ? joinSize(type, left.profile, right.profile, { keys, residual }) : size;

  // The layout of the store sets what one row costs to add and to find.
  const storedKeys = keys.map((key) => key[build]);
  const asksForExistence = build === 'right' && (type === 'semi' || type === 'anti' || type === 'mark');
  const onlyKeysMatter = asksForExistence && residual.length === 0;
  const readsBack = type === 'full' || (build === 'left' && type !== 'inner');
  const { layout, keySet = 'bloom' } = layoutOf(storedKeys, stored.profile, onlyKeysMatter, readsBack);
  const slowdown = layout === 'hash' ? 1 + Math.max(0, Math.log2(stored.profile.rows / CACHED_ROWS)) / 2 : 1;
  const perRow = { build: LAYOUTS[layout].build * slowdown, probe: LAYOUTS[layout].probe * slowdown };
  // Where unmatched rows are dropped anyway, the scan tests the keys, and only the matches go on to probe.
  const streamedKeys = keys.map((key) => (build === 'left' ? key.right : key.left));
  const filtersKeys = dropsUnmatchedProbes(type, build) && comeFromOneTable(streamedKeys, streamed.profile);

  const offered = Math.max(1, streamed.profile.rows);
  const probing = filtersKeys ? Math.min(offered, pairs) : offered;
  const building = totalOf(stored.cost) + stored.profile.rows * perRow.build + stored.cost.sourceRows * RISK;
  const decoding = streamedKeys
    .flatMap((key) => readCostsOf(key, streamed.profile))
    .reduce((sum, cost) => sum + filterNanos(cost), 0);
  const settled = streamed.cost.settled + building + offered * (decoding + (filtersKeys ? KEY_SETS[keySet] : 0));
  const avoidable =
    (streamed.cost.avoidable * probing) / offered + probing * perRow.probe + (onlyKeysMatter ? 0 : pairs * READ);
  if (!readsBack) return { settled, avoidable, sourceRows: streamed.cost.sourceRows };
  // The stored rows are read back afterwards, by a new pipeline.
  return { settled: settled + avoidable + stored.profile.rows * READ, avoidable: rows * READ, sourceRows: rows };
}

/** The side that is cheaper to store, and the cost of the join then. */
export function cheaperBuild(
  type: JoinType,
  inputs: readonly [CostedInput, CostedInput],
  condition: JoinCondition,
  size: JoinSize,
): { build: 'left' | 'right'; cost: Cost } {
  const left = joinCost(type, 'left', inputs, condition, size);
  const right = joinCost(type, 'right', inputs, condition, size);
  return totalOf(left) < totalOf(right) ? { build: 'left', cost: left } : { build: 'right', cost: right };
}
