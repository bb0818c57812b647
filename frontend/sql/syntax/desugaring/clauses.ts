import { endsOperand, isName } from './operands.ts';
import type { Clause, Site } from './rule.ts';
import { is, type Trees } from './token-tree.ts';

export const QUERY_OPENERS = 'SELECT FROM WITH VALUES TABLE';
export const SET_OPERATORS = 'UNION INTERSECT EXCEPT';
const JOIN_WORDS = 'JOIN INNER LEFT RIGHT FULL CROSS NATURAL';

const OPENERS = `SELECT FROM WHERE GROUP HAVING WINDOW ORDER LIMIT OFFSET FETCH RETURNING ${SET_OPERATORS}`;

/** Whether a clause begins here. QUALIFY and SAMPLE are not reserved, so they may also be names. */
export function opensClause(trees: Trees, at: number): boolean {
  const [before, tree, next, second] = [trees[at - 1], trees[at], trees[at + 1], trees[at + 2]];
  switch (tree?.key) {
    case 'QUALIFY':
      return endsOperand(trees, at - 1) && next !== undefined && !is(next, `, ON USING ${JOIN_WORDS} ${OPENERS}`);
    case 'USING':
      return is(next, 'SAMPLE') && (/^[\d.$(]/.test(second?.key ?? '') || (isName(second) && is(trees[at + 3], '(')));
    case 'FROM':
      return !is(before, '.') && !(is(before, 'DISTINCT') && is(trees[at - 2], 'IS NOT'));
    case 'GROUP':
    case 'ORDER':
      return is(next, 'BY');
    default:
      return (
        is(tree, OPENERS) && !is(before, '.') && (!is(before, 'AS') || (tree.key === 'SELECT' && !is(next, ', FROM')))
      );
  }
}

/** Where the next clause after `at` begins, or else the end. */
export function endOfClause(trees: Trees, at: number): number {
  let end = at + 1;
  while (end < trees.length && !opensClause(trees, end)) end++;
  return end;
}

export function clauseAfter({ trees, at, clause }: Site): Clause {
  const tree = trees[at];
  if (clause === 'from' && tree.key === 'ON') return 'on';
  if (clause === 'on' && is(tree, ', JOIN')) return 'from';
  if (clause === 'head' && is(tree, 'SET VALUES')) return 'later';
  if (!opensClause(trees, at)) return clause;
  if (tree.key === 'SELECT') return 'select';
  if (is(tree, SET_OPERATORS)) return 'head';
  if (clause === 'operands') return clause;
  return tree.key === 'FROM' ? 'from' : 'later';
}

/** Whether an item of FROM begins at the site. */
export const beginsItem = ({ trees, at, clause }: Site): boolean =>
  clause === 'from' &&
  (at === 0 || is(trees[at - 1], 'FROM JOIN , LATERAL') || (is(trees[at - 1], 'USING') && is(trees[0], 'DELETE')));

/** The clause with which the inside of some brackets begins. */
export function clauseWithin(site: Site): Clause {
  const { key, inner = [] } = site.trees[site.at];
  const isQuery = is(inner[0], 'SELECT FROM WITH') || (is(inner[0], 'VALUES') && is(inner[1], '('));
  if (key === '(' && isQuery && !is(site.trees[site.at - 1], 'TRIM')) return 'head';
  return key === '(' && beginsItem(site) ? 'from' : 'operands';
}
