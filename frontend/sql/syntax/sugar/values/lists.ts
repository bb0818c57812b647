import { endsOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `[a, b]` is `ARRAY[a, b]`. */
export const list: Rule = {
  keys: '[',
  rewrite: (brackets, { trees, at }) =>
    endsOperand(trees, at - 1) || is(trees[at - 1], 'ARRAY')
      ? undefined
      : { trees: quote(brackets)`ARRAY ${brackets}` },
};
