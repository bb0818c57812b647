import type { JoinExpr } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { endsOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule, Site, Splice } from '../../desugaring/rule.ts';
import { malformed } from '../../desugaring/rule.ts';
import type { Tree } from '../../desugaring/token-tree.ts';
import { is } from '../../desugaring/token-tree.ts';
import { bodyOf } from '../../nodes.ts';

const MEANINGS: Readonly<Record<string, JoinExpr>> = {
  SEMI: { jointype: 'JOIN_SEMI' },
  ANTI: { jointype: 'JOIN_ANTI' },
  ASOF: { pairing: 'asof' },
  POSITIONAL: { pairing: 'positional' },
};

/** The words that can stand before JOIN. */
const QUALIFIERS = 'NATURAL ASOF INNER LEFT RIGHT FULL OUTER SEMI ANTI';

/** `a SEMI JOIN b` is carried as `a CROSS JOIN carrier JOIN b`, which needs to know the extent of neither side. */
function rewrite(word: Tree, { trees, at, clause }: Site): Splice | undefined {
  let [from, join] = [at, at + 1];
  while (is(trees[from - 1], 'NATURAL LEFT')) from--;
  while (is(trees[join], QUALIFIERS)) join++;
  if ((clause !== 'from' && clause !== 'on') || !is(trees[join], 'JOIN') || !endsOperand(trees, from - 1))
    return undefined;
  const words = trees.slice(from, join);
  const meaning: JoinExpr = Object.assign({}, ...words.map(({ key }) => MEANINGS[key]));
  const carrier = marker(word, {
    kind: 'JoinExpr',
    skip: 1,
    replace: (node) => ({ JoinExpr: { ...node, ...meaning, larg: bodyOf('JoinExpr', node.larg).larg } }),
  });
  const plain = words.filter(({ key }) => !(key in MEANINGS));
  if (meaning.jointype && plain.some((other) => is(other, 'RIGHT FULL'))) throw malformed(word, 'JOIN');
  return { from, to: join, trees: quote(word)`CROSS JOIN ${carrier} ${word.key === 'POSITIONAL' ? 'CROSS' : plain}` };
}

export const qualifiedJoin: Rule = { keys: 'SEMI ANTI ASOF', lookalike: /\b(?:SEMI|ANTI|ASOF)\b/i, rewrite };

/** It has no condition, so PostgreSQL's grammar cannot mistake it. */
export const positionalJoin: Rule = { keys: 'POSITIONAL', rewrite };
