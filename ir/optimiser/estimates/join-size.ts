import type { Expr } from '../../expressions/expression.ts';
import type { JoinType } from '../../plans/plan.ts';
import type { JoinCondition } from '../joins/condition.ts';
import { type Profile, profileOfExpr, sideBySide, varietyOf } from './profile.ts';
import { conjunctionSelectivity } from './selectivity.ts';

/** Keeps the product of many large tables finite. */
const MOST_ROWS = 1e30;
/** An anti join is seldom written unless some rows lack a match. */
const FEWEST_UNMATCHED = 0.1;

export interface JoinSize {
  readonly rows: number;
  /** The pairs of rows with equal keys, before the rest of the condition. */
  readonly pairs: number;
}

/** How many rows a join meets and yields. */
export function joinSize(type: JoinType, left: Profile, right: Profile, condition: JoinCondition): JoinSize {
  const { keys, residual } = condition;
  const [leftKeys, rightKeys] = [keys.map((key) => key.left), keys.map((key) => key.right)];
  const varieties = leftKeys.map((key, i) => Math.max(varietyOf(key, left), varietyOf(rightKeys[i], right)));
  const combinations = keyCombinations(varieties, commonTableRows(leftKeys, left), commonTableRows(rightKeys, right));
  const pairs = Math.min((left.rows * right.rows) / combinations, MOST_ROWS);
  const matches = pairs * conjunctionSelectivity(residual, sideBySide(left, right, pairs));
  const coverage = () => rightKeys.reduce((share, key, i) => (share * varietyOf(key, right)) / varieties[i], 1);
  return { rows: Math.max(1, rowsByType(type, left.rows, right.rows, matches, coverage)), pairs };
}

/** `coverage` gives the share of the left keys that the right side can hold at all. */
function rowsByType(type: JoinType, left: number, right: number, matches: number, coverage: () => number): number {
  switch (type) {
    case 'inner':
      return matches;
    case 'left':
      return Math.max(matches, left);
    case 'full':
      return Math.max(matches, left, right);
    case 'semi':
      return Math.min(matches, left * coverage());
    case 'anti':
      return Math.max(left - Math.min(matches, left * coverage()), left * FEWEST_UNMATCHED);
    case 'mark':
      return left;
  }
}

/** Several columns that link two tables are most likely a key of the smaller one, not independent. */
function keyCombinations(varieties: readonly number[], leftRows?: number, rightRows?: number): number {
  const independent = varieties.reduce((product, variety) => product * variety, 1);
  if (leftRows === undefined || rightRows === undefined) return independent;
  return Math.max(...varieties, Math.min(independent, leftRows, rightRows));
}

/** The rows of the one table that all of several keys are columns of. */
function commonTableRows(keys: readonly Expr[], input: Profile): number | undefined {
  if (keys.length < 2) return undefined;
  const [first, ...rest] = keys.map((key) => profileOfExpr(key, input).origin?.table);
  return rest.every((table) => table === first) ? first?.rowCount : undefined;
}
