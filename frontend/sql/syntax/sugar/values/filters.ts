import { endsOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `FILTER (c)` is `FILTER (WHERE c)`. */
export const bareFilter: Rule = {
  keys: 'FILTER',
  rewrite(word, { trees, at, clause }) {
    const list = trees[at + 1];
    const followsCall = clause !== 'from' && is(trees[at - 1], '(') && endsOperand(trees, at - 1);
    if (!followsCall || !is(list, '(') || is(list.inner?.[0], 'WHERE')) return undefined;
    return { to: at + 2, trees: [word, { ...list, inner: quote(list)`WHERE ${list.inner ?? []}` }] };
  },
};
