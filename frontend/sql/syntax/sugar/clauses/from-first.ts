import { endOfClause, opensClause } from '../../desugaring/clauses.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `FROM t SELECT a` is `SELECT a FROM t`, and with no select list it selects `*`. */
export const fromFirst: Rule = {
  keys: 'FROM',
  rewrite(word, { trees, at, clause }) {
    if (clause !== 'head' || !opensClause(trees, at) || is(trees[at - 1], 'DELETE') || is(trees[0], 'COPY'))
      return undefined;
    const select = endOfClause(trees, at);
    if (!is(trees[select], 'SELECT')) return { trees: quote(word)`SELECT * ${word}` };
    const to = endOfClause(trees, select);
    return { to, trees: [...trees.slice(select, to), ...trees.slice(at, select)] };
  },
};
