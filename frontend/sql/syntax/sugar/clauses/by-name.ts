import type { InsertStmt, SelectStmt } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { indexOf, is } from '../../desugaring/token-tree.ts';

/** `a UNION BY NAME b` is carried as `a UNION SELECT carrier UNION b`. */
export const unionByName: Rule = {
  keys: 'UNION',
  rewrite(union, { trees, at }) {
    const by = at + (is(trees[at + 1], 'ALL DISTINCT') ? 2 : 1);
    if (!is(trees[by], 'BY') || !is(trees[by + 1], 'NAME')) return undefined;
    const replace = (node: SelectStmt) => ({ SelectStmt: { ...node, larg: node.larg?.larg, byName: true } });
    const carrier = marker(union, { kind: 'SelectStmt', skip: 2, replace });
    return { to: by + 2, trees: quote(union)`UNION SELECT ${carrier} ${trees.slice(at, by)}` };
  },
};

/** `INSERT INTO t BY NAME query` is carried by a list of one column. `BY POSITION` is the default. */
export const insertByName: Rule = {
  keys: 'BY',
  rewrite(by, { trees, at, clause }) {
    if (clause !== 'head' || !is(trees[at + 1], 'NAME POSITION') || indexOf(trees, 'INSERT') > at) return undefined;
    const replace = ({ cols: _, ...insert }: InsertStmt) => ({ InsertStmt: { ...insert, byName: true } });
    return {
      to: at + 2,
      trees: is(trees[at + 1], 'NAME') ? quote(by)`(${marker(by, { kind: 'InsertStmt', replace })})` : [],
    };
  },
};
