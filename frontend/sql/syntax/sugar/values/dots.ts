import { endsOperand, parenthesizeOperand, startOfOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** Any operand takes a field, as in `f(x).name`. */
export const field: Rule = {
  keys: '.',
  rewrite: (_, site) => (endsOperand(site.trees, site.at - 1) ? parenthesizeOperand(site) : undefined),
};

/** `x.f(y)` is `f(x, y)`, unless `x` is a schema. */
export const methodCall: Rule = {
  keys: '.',
  lookalike: /\.\s*[a-z_]\w*\s*\(/i,
  rewrite(dot, { trees, at, clause }) {
    const [name, list] = [trees[at + 1], trees[at + 2]];
    if (clause === 'head' || clause === 'from' || !is(list, '(') || !list.close || !endsOperand(trees, at - 1))
      return undefined;
    const from = startOfOperand(trees, at - 1);
    if (is(trees[from - 1], ':: AS REFERENCES') || is(trees[at - 1], 'PG_CATALOG PUBLIC MAIN')) return undefined;
    const others = list.inner ?? [];
    const comma = others.length > 0 && !is(others[0], 'ORDER') ? ',' : '';
    return { from, to: at + 3, trees: quote(dot)`${name}(${trees.slice(from, at)} ${comma} ${others})` };
  },
};
