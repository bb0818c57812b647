import { carryExpression } from '../../desugaring/carriers.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

export const tryCast: Rule = {
  keys: 'TRY_CAST',
  rewrite(word, { trees, at }) {
    const list = trees[at + 1];
    if (!is(list, '(') || !list.inner?.some(({ key }) => key === 'AS')) return undefined;
    return {
      to: at + 2,
      trees: carryExpression(word, (parsed) => ({ TryCast: { cast: parsed(quote(word)`CAST ${list}`) } })),
    };
  },
};
