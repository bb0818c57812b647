import type { InsertStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `INSERT OR REPLACE INTO t` and `OR IGNORE` lose two words, which the table's name carries. */
export const insertOr: Rule = {
  keys: 'OR',
  rewrite(_, { trees, at }) {
    const [action, into, name] = trees.slice(at + 1, at + 4);
    if (!is(trees[at - 1], 'INSERT') || !is(action, 'REPLACE IGNORE') || !is(into, 'INTO') || !name) return undefined;
    const orAction = is(action, 'REPLACE') ? 'REPLACE' : 'IGNORE';
    const replace = (insert: InsertStmt) => ({ InsertStmt: { ...insert, orAction } as const });
    return { to: at + 4, trees: [into, marker(name, { kind: 'InsertStmt', replace }, name.text)] };
  },
};
