import { carryExpression } from '../../desugaring/carriers.ts';
import { endsOperand, namesType, parenthesizeOperand, startOfOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is, split } from '../../desugaring/token-tree.ts';
import { callNode, integerNode, stringNode } from '../../made-nodes.ts';

/** Any operand takes a subscript or a slice. Empty brackets, and those after a type, make an array type. */
export const subscript: Rule = {
  keys: '[',
  rewrite({ inner = [] }, site) {
    const { trees, at } = site;
    if (inner.length === 0 || !endsOperand(trees, at - 1)) return undefined;
    return namesType(site, startOfOperand(trees, at - 1)) ? undefined : parenthesizeOperand(site);
  },
};

/** `x[from:to:step]` is a call of `list_slice`. A bound that is left out, or is a minus sign, is the list's end. */
export const steppedSlice: Rule = {
  keys: '[',
  rewrite(brackets, { trees, at }) {
    const sql = quote(brackets);
    const inner = brackets.inner ?? [];
    const parts = split(is(inner[0], '::') ? sql`: : ${inner.slice(1)}` : inner, ':');
    if (parts.length !== 3 || !endsOperand(trees, at - 1)) return undefined;
    const from = startOfOperand(trees, at - 1);
    const slice = carryExpression(trees[from], (parsed) => {
      const [list, step] = [parsed(trees.slice(from, at)), parsed(parts[2])];
      const isBackward = { A_Expr: { name: [stringNode('<')], lexpr: step, rexpr: integerNode(0) } };
      const bounds = [1, -1].map((end, i) =>
        parts[i].every(({ key }) => key === '-')
          ? callNode('if', isBackward, integerNode(-end), integerNode(end))
          : parsed(parts[i]),
      );
      return callNode('list_slice', list, ...bounds, step);
    });
    return { from, trees: slice };
  },
};
