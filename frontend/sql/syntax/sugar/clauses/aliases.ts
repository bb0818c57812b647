import { endOfClause } from '../../desugaring/clauses.ts';
import { endOfOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { indexOf, is, labelOf } from '../../desugaring/token-tree.ts';
import { quoteName } from '../../spelling.ts';

/** `name: x` is `x AS name`, in a select list and in FROM. */
export const prefixAlias: Rule = {
  keys: ':',
  rewrite(_, site) {
    const { trees, at, clause } = site;
    const [label, name] = [trees[at - 1], labelOf(trees[at - 1])];
    const isItem = clause === 'from';
    if (!name || (isItem ? !is(trees[at - 2], 'FROM JOIN ,') : clause !== 'select')) return undefined;
    const to = isItem ? endOfOperand(trees, at + 1) : Math.min(indexOf(trees, ',', at), endOfClause(trees, at));
    const [sql, named] = [quote(label), trees.slice(at + 1, to)];
    return { from: at - 1, to, trees: sql`${isItem ? named : sql`(${named})`} AS ${quoteName(name)}` };
  },
};

/** An alias may be written as a string. */
export const stringAlias: Rule = {
  keys: "'",
  rewrite(text, { trees, at, clause }) {
    const name = is(trees[at - 1], 'AS') && (clause === 'select' || clause === 'from') && labelOf(text);
    return name ? { trees: quote(text)`${quoteName(name)}` } : undefined;
  },
};
