import type { ViewStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { Reader } from '../../desugaring/reader.ts';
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
    const fits = at === 2 && new Reader(trees).skips('CREATE', 'TYPE', 'IF', 'NOT', 'EXISTS');
    return fits ? { to: 5, trees: [] } : undefined;
  },
};

export const viewIfNotExists: Rule = {
  keys: 'VIEW',
  rewrite(word, { trees, at }) {
    const name = trees[at + 4];
    if (!is(trees[0], 'CREATE') || !new Reader(trees, at + 1).skips('IF', 'NOT', 'EXISTS') || !name) return undefined;
    const replace = (view: ViewStmt) => ({ ViewStmt: { ...view, if_not_exists: true } });
    return { to: at + 5, trees: [word, marker(name, { kind: 'ViewStmt', replace }, name.text)] };
  },
};
