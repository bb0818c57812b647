import type { SelectStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { endOfClause, opensClause } from '../../desugaring/clauses.ts';
import { endsOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';
import { bodyOf } from '../../nodes.ts';

const replace = ({ limitCount, ...select }: SelectStmt) => ({
  SelectStmt: { ...select, limitCount: bodyOf('FuncCall', limitCount).args?.[0], limitsByPercent: true },
});

/** `LIMIT 10%` and `LIMIT 10 PERCENT`. */
export const percentLimit: Rule = {
  keys: 'LIMIT',
  rewrite(word, { trees, at }) {
    const to = endOfClause(trees, at);
    if (!opensClause(trees, at) || to < at + 3 || !is(trees[to - 1], '% PERCENT') || !endsOperand(trees, to - 2))
      return undefined;
    const carrier = marker(word, { kind: 'SelectStmt', replace });
    return { to, trees: quote(word)`${word} ${carrier}((${trees.slice(at + 1, to - 1)}))` };
  },
};
