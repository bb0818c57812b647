import type { FuncCall } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { isName } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `rank(ORDER BY x) OVER …`: an order in a call that has no argument for it to follow. */
export const orderWithoutArguments: Rule = {
  keys: '(',
  rewrite(list, { trees, at }) {
    const inner = list.inner ?? [];
    const callee = trees[at - 1];
    if (!is(inner[0], 'ORDER') || !is(trees[at + 1], 'OVER') || !isName(callee) || is(callee, 'GROUP'))
      return undefined;
    const replace = ({ args: _, ...call }: FuncCall) => ({ FuncCall: call });
    const name = marker(callee, { kind: 'FuncCall', replace }, callee.text);
    return { from: at - 1, to: at + 1, trees: [name, { ...list, inner: quote(inner[0])`NULL ${inner}` }] };
  },
};
