import type { SelectStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { opensClause } from '../../desugaring/clauses.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import type { Trees } from '../../desugaring/token-tree.ts';
import { is } from '../../desugaring/token-tree.ts';

/** The parser nests a chain of UNIONs to the left, and takes a frame of the stack for each as it writes out its tree. */
const OPERANDS_IN_GROUP = 256;

/** The words that end a chain, or that may not stand within one. */
const BOUNDS = 'UNION EXCEPT ORDER LIMIT OFFSET FETCH';

/** Where each UNION of the chain that `first` begins stands, and where the operand after it does. */
function chainFrom(trees: Trees, first: number): { union: number; operand: number }[] {
  const chain = [];
  for (let at = first; at < trees.length; at++) {
    if (!is(trees[at], BOUNDS) || !opensClause(trees, at)) continue;
    const operand = at + (is(trees[at + 1], 'ALL DISTINCT') ? 2 : 1);
    const isAlike = is(trees[at], 'UNION') && is(trees[at + 1], 'ALL') === is(trees[first + 1], 'ALL');
    if (!isAlike || !is(trees[operand], '( SELECT VALUES TABLE FROM')) break;
    chain.push({ union: at, operand });
    if (chain.length > OPERANDS_IN_GROUP) break;
  }
  return chain;
}

const replace = ({ withClause: _, ...select }: SelectStmt) => ({ SelectStmt: { ...select, isPartOfChain: true } });

/** Puts the inner operands of a long chain of UNIONs into groups, of which the binder makes one chain again. */
export const longUnion: Rule = {
  keys: 'UNION',
  lookalike: {
    test: (sql) => sql.length > OPERANDS_IN_GROUP * 'UNION'.length && sql.split(/UNION/i).length > OPERANDS_IN_GROUP,
  },
  rewrite(union, { trees, at, outer }) {
    // A group is not searched again.
    if (outer && trees[1]?.lift) return undefined;
    const chain = chainFrom(trees, at);
    if (chain[0]?.union !== at || chain.length <= OPERANDS_IN_GROUP) return undefined;
    const [from, to] = [chain[0].operand, chain[OPERANDS_IN_GROUP].union];
    const carrier = marker(union, { kind: 'SelectStmt', replace });
    return { to, trees: quote(union)`${trees.slice(at, from)} (WITH ${carrier} AS (SELECT) ${trees.slice(from, to)})` };
  },
};
