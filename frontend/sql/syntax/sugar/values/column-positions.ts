import { carryExpression } from '../../desugaring/carriers.ts';
import { endsOperand } from '../../desugaring/operands.ts';
import type { Rule } from '../../desugaring/rule.ts';

/** `#2` is the second column of FROM. PostgreSQL would take it for an operator, which Sinter does not have. */
export const columnPosition: Rule = {
  keys: '#',
  lookalike: /#\d/,
  rewrite(sign, { trees, at }) {
    const position = Number(trees[at + 1]?.text);
    if (endsOperand(trees, at - 1) || !Number.isInteger(position)) return undefined;
    return { to: at + 2, trees: carryExpression(sign, () => ({ ColumnAt: { position } })) };
  },
};
