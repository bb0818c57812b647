import type { Rule } from '../../desugaring/rule.ts';
import { refused } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

// Forms that are only recognised, so that they can be refused by name.

/** `WITH RECURSIVE t(…) USING KEY (…)`. */
export const usingKey: Rule = {
  keys: 'USING',
  rewrite(word, { trees, at, clause }) {
    if (clause !== 'head' || !is(trees[at + 1], 'KEY') || !is(trees[at + 2], '(')) return undefined;
    throw refused(word, 'USING KEY');
  },
};

/** Statements of DuckDB's that PostgreSQL's grammar does not have. */
export const foreignStatement: Rule = {
  keys: 'PRAGMA INSTALL EXPORT IMPORT MACRO INDEX SCHEMA',
  rewrite(word, { trees, at, outer }) {
    if (outer || at > 4) return undefined;
    // Indexes and schemas lack only the forms with OR REPLACE and TEMPORARY.
    if (is(word, 'INDEX SCHEMA') && at < 2) return undefined;
    const isObject = is(word, 'MACRO INDEX SCHEMA');
    const opening = trees.slice(0, at);
    if (isObject ? at === 0 || !opening.every((tree) => is(tree, 'CREATE DROP OR REPLACE TEMP TEMPORARY')) : at > 0)
      return undefined;
    throw refused(trees[0], [...opening, word].map(({ key }) => key).join(' '));
  },
};
