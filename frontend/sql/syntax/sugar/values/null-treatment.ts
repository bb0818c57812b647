import type { FuncCall } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { isName } from '../../desugaring/operands.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `IGNORE NULLS` and `RESPECT NULLS`, at the end of a call's arguments or between those and OVER. */
export const nullTreatment: Rule = {
  keys: '(',
  rewrite(list, { trees, at }) {
    const inner = list.inner ?? [];
    const isInside = is(inner.at(-1), 'NULLS');
    const [word, nulls] = isInside ? inner.slice(-2) : trees.slice(at + 1, at + 3);
    const callee = trees[at - 1];
    if (!is(word, 'IGNORE RESPECT') || !is(nulls, 'NULLS') || !isName(callee)) return undefined;
    const replace = (call: FuncCall) => ({ FuncCall: word.key === 'IGNORE' ? { ...call, ignoreNulls: true } : call });
    const name = marker(callee, { kind: 'FuncCall', replace }, callee.text);
    return {
      from: at - 1,
      to: at + (isInside ? 1 : 3),
      trees: [name, isInside ? { ...list, inner: inner.slice(0, -2) } : list],
    };
  },
};
