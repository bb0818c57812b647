import { opensClause } from '../../desugaring/clauses.ts';
import { endsOperand } from '../../desugaring/operands.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** A list may end in a comma. */
export const trailingComma: Rule = {
  keys: ',',
  rewrite(_, { trees, at }) {
    const endsList = at + 1 === trees.length || opensClause(trees, at + 1);
    const followsItem =
      endsOperand(trees, at - 1) || is(trees[at - 1], '* ASC DESC ALL KEY UNIQUE') || is(trees[at - 2], 'AS');
    return endsList && followsItem ? { trees: [] } : undefined;
  },
};
