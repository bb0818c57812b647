import type { ViewStmt } from 'libpg-query';
import { marker } from '../desugaring/carriers.ts';
import type { Rule } from '../desugaring/rule.ts';
import { is } from '../desugaring/token-tree.ts';

/** `CREATE OR REPLACE TABLE` loses two words, which the binder finds in the statement's text. */
export const orReplace: Rule = {
  keys: 'OR',
  rewrite(_, { trees, at }) {
    const createsTable = is(trees[0], 'CREATE') && trees.slice(3, 5).some((tree) => is(tree, 'TABLE'));
    return at === 1 && createsTable && is(trees[2], 'REPLACE') ? { to: 3, trees: [] } : undefined;
  },
};

export const viewIfNotExists: Rule = {
  keys: 'VIEW',
  rewrite(word, { trees, at }) {
    if (
      !is(trees[0], 'CREATE') ||
      !is(trees[at + 1], 'IF') ||
      !is(trees[at + 2], 'NOT') ||
      !is(trees[at + 3], 'EXISTS')
    )
      return undefined;
    const name = trees[at + 4];
    if (!name) return undefined;
    const replace = (view: ViewStmt) => ({ ViewStmt: { ...view, if_not_exists: true } });
    return { to: at + 5, trees: [word, marker(name, { kind: 'ViewStmt', replace }, name.text)] };
  },
};
