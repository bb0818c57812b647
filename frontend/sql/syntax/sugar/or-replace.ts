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
