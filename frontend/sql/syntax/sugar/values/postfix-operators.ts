import { opensClause } from '../../desugaring/clauses.ts';
import { endsOperand, startOfOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import type { Trees } from '../../desugaring/token-tree.ts';
import { is } from '../../desugaring/token-tree.ts';

const endsExpression = (trees: Trees, at: number): boolean =>
  at === trees.length || is(trees[at], ', AS AND OR THEN ELSE END ASC DESC') || opensClause(trees, at);

/** `x!` is `factorial(x)`. */
export const factorial: Rule = {
  keys: '!',
  rewrite(sign, { trees, at }) {
    if (!endsOperand(trees, at - 1) || !endsExpression(trees, at + 1)) return undefined;
    let from = startOfOperand(trees, at - 1);
    while (is(trees[from - 1], '::')) from = startOfOperand(trees, from - 2);
    return { from, trees: quote(sign)`factorial(${trees.slice(from, at)})` };
  },
};

/** In a query's clauses, `x NOT NULL` is `x IS NOT NULL`. */
export const notNull: Rule = {
  keys: 'NOT',
  rewrite(word, { trees, at, clause }) {
    const isTest = clause !== 'head' && clause !== 'operands' && !is(trees[0], 'ALTER') && endsOperand(trees, at - 1);
    return isTest && is(trees[at + 1], 'NULL') ? { trees: quote(word)`IS ${word}` } : undefined;
  },
};
