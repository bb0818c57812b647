import type { ViewStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `CREATE OR REPLACE` of a table, a sequence or a type loses two words, which the binder finds in the statement's text. */
export const orReplace: Rule = {
  keys: 'OR',
  rewrite(_, { trees, at }) {
    const isReplaceable =
      is(trees[0], 'CREATE') &&
      trees.slice(3, 5).some((tree) => is(tree, 'TABLE SEQUENCE TYPE')) &&
      !is(trees[3], 'VIEW');
    return at === 1 && isReplaceable && is(trees[2], 'REPLACE') ? { to: 3, trees: [] } : undefined;
  },
};

/** So does `CREATE TYPE IF NOT EXISTS` lose three. */
export const typeIfNotExists: Rule = {
  keys: 'IF',
  rewrite(_, { trees, at }) {
    const fits = at === 2 && ['CREATE', 'TYPE', 'IF', 'NOT', 'EXISTS'].every((word, i) => is(trees[i], word));
    return fits ? { to: 5, trees: [] } : undefined;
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
