import { beginsItem, QUERY_OPENERS } from '../../desugaring/clauses.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

/** `FROM 'path'` is `FROM read_file('path')`. */
export const path: Rule = {
  keys: "'",
  rewrite(text, site) {
    const isCopied = is(site.trees[0], 'COPY');
    return beginsItem(site) && !isCopied && !is(site.trees[site.at + 1], ':')
      ? { trees: quote(text)`read_file(${text})` }
      : undefined;
  },
};

/** `FROM VALUES (1), (2) t(a)` needs no parentheses around its rows. */
export const bareValues: Rule = {
  keys: 'VALUES',
  rewrite(word, site) {
    const { trees, at } = site;
    if (!beginsItem(site) || !is(trees[at + 1], '(')) return undefined;
    let to = at + 2;
    while (is(trees[to], ',') && is(trees[to + 1], '(') && !is(trees[to + 1].inner?.[0], QUERY_OPENERS)) to += 2;
    return { to, trees: quote(word)`(${trees.slice(at, to)})` };
  },
};
