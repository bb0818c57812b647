import type { JoinType } from '../../plans/plan.ts';
import { keepsRight } from '../../plans/traverse.ts';
import type { JoinCondition } from '../joins/condition.ts';
import { type ColumnProfile, type PlanEstimates, profileOfExpr, repeated, sideBySide } from './profile.ts';
import { conjunctionSelectivity } from './selectivity.ts';
import { stretchedBy } from './stretches.ts';

/** Keeps the product of many large tables finite. */
const MOST_ROWS = 1e30;
/** An anti join is seldom written unless some rows lack a match. */
const FEWEST_UNMATCHED = 0.1;

/** The profile of a join's result. */
export interface JoinSize extends PlanEstimates {
  /** The pairs of rows with equal keys, before the rest of the condition. */
  readonly pairs: number;
}

/** The two sides of a key. */
type Link = readonly [ColumnProfile, ColumnProfile];

const varietyOfLink = ([left, right]: Link): number => Math.max(left.variety(), right.variety());

/** How many rows a join meets and yields. */
export function joinSize(
  type: JoinType,
  left: PlanEstimates,
  right: PlanEstimates,
  condition: JoinCondition,
): JoinSize {
  const { keys, residual } = condition;
  const links = keys.map((key): Link => [profileOfExpr(key.left, left), profileOfExpr(key.right, right)]);
  const pairs = Math.min((left.rows * right.rows) / keyCombinations(links), MOST_ROWS);
  const matches = pairs * conjunctionSelectivity(residual, sideBySide(left, right, pairs));
  const coverage = () => links.reduce((share, link) => (share * link[1].variety()) / varietyOfLink(link), 1);
  const rows = Math.max(1, rowsByType(type, left.rows, right.rows, matches, coverage));
  const leftStaysUnique = !keepsRight({ type }) || links.some(([, key]) => key.unique);
  const rightStaysUnique = links.some(([key]) => key.unique);
  const inner = type === 'inner' ? links : [];
  const lefts = inner.reduce((input, [own, other]) => stretchedBy(input, own, other), left);
  const rights = inner.reduce((input, [other, own]) => stretchedBy(input, own, other), right);
  const joined = sideBySide(
    leftStaysUnique ? lefts : repeated(lefts),
    rightStaysUnique ? rights : repeated(rights),
    rows,
  );
  return { rows, column: joined.column, pairs };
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

/** Several keys that link the same two tables are most likely a key of the smaller one, not independent. */
function keyCombinations(links: readonly Link[]): number {
  if (links.length === 0) return 1;
  const [first] = links;
  const tables = first.map(({ origin }) => origin?.table);
  const isParallel = (link: Link) =>
    link === first || link.every(({ origin }, i) => origin && origin.table === tables[i]);
  const varieties = links.filter(isParallel).map(varietyOfLink);
  const independent = varieties.reduce((product, variety) => product * variety);
  const together = Math.max(...varieties, Math.min(independent, ...tables.map((table) => table?.rowCount ?? Infinity)));
  return together * keyCombinations(links.filter((link) => !isParallel(link)));
}
