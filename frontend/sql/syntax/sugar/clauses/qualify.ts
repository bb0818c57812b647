import type { SelectStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { endOfClause, opensClause } from '../../desugaring/clauses.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';
import { bodyOf } from '../../nodes.ts';

function replace({ windowClause = [], ...select }: SelectStmt) {
  const qualifyClause = bodyOf('WindowDef', windowClause.at(-1)).partitionClause?.[1];
  return { SelectStmt: { ...select, windowClause: windowClause.slice(0, -1), qualifyClause } };
}

/** `QUALIFY c` is carried as the last window of the WINDOW clause, which it follows. */
export const qualify: Rule = {
  keys: 'QUALIFY',
  rewrite(word, { trees, at }) {
    if (!opensClause(trees, at)) return undefined;
    const previous = trees.findLast((_, i) => i < at && opensClause(trees, i));
    const to = endOfClause(trees, at);
    const carrier = marker(word, { kind: 'SelectStmt', replace });
    const window = quote(word)`w AS (PARTITION BY ${carrier}, (${trees.slice(at + 1, to)}))`;
    return { to, trees: quote(word)`${is(previous, 'WINDOW') ? ',' : 'WINDOW'} ${window}` };
  },
};
