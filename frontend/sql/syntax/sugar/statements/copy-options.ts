import { quote } from '../../desugaring/quote.ts';
import type { Rule, Site } from '../../desugaring/rule.ts';
import { calleeOf } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

const isAmongCopyOptions = (site: Site): boolean =>
  is(site.outer?.trees[0], 'COPY') && is(calleeOf(site), "' WITH STDIN STDOUT");

/** Among the options of COPY a list has parentheses. Those that take a struct are all refused, by their names alone. */
export const copyOption: Rule = {
  keys: '[ {',
  rewrite(brackets, site) {
    if (!isAmongCopyOptions(site)) return undefined;
    return { trees: brackets.key === '[' ? quote(brackets)`(${brackets.inner ?? []})` : quote(brackets)`*` };
  },
};

/** The grammar keeps FORMAT JSON for the JSON functions, and so refuses it in COPY. */
export const copyAsJson: Rule = {
  keys: 'JSON',
  rewrite: (word, site) =>
    isAmongCopyOptions(site) && is(site.trees[site.at - 1], 'FORMAT') ? { trees: quote(word)`"json"` } : undefined,
};
