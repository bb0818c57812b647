import { carryExpression } from '../../desugaring/carriers.ts';
import { opensClause } from '../../desugaring/clauses.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `GROUP BY ALL` and `ORDER BY ALL`, or with `*` for ALL. PostgreSQL's own `GROUP BY ALL a, b` stays. */
export const byAll: Rule = {
  keys: 'ALL *',
  rewrite(word, { trees, at }) {
    const standsAlone =
      at + 1 === trees.length || is(trees[at + 1], 'ASC DESC NULLS QUALIFY') || opensClause(trees, at + 1);
    if (!is(trees[at - 1], 'BY') || !is(trees[at - 2], 'GROUP ORDER') || !standsAlone) return undefined;
    return { trees: carryExpression(word, () => ({ AllColumns: {} })) };
  },
};
