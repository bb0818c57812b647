import type { TypeName } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { namesType } from '../../desugaring/operands.ts';
import { commaSeparated, quote } from '../../desugaring/quote.ts';
import { Reader } from '../../desugaring/reader.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { malformed } from '../../desugaring/rule.ts';
import { is, split } from '../../desugaring/token-tree.ts';
import { bodyOf, present } from '../../nodes.ts';

/** `STRUCT(a T)` and `MAP(K, V)`. Each member's type is carried in a modifier, as `NULL::T`. */
export const nestedType: Rule = {
  keys: 'STRUCT ROW MAP UNION',
  lookalike: /(?:::|\bAS|\w["\s])\s*MAP\s*\(/i,
  rewrite(word, site) {
    const { trees, at, clause } = site;
    const list = trees[at + 1];
    if (!is(list, '(') || !list.close || !namesType(site, at)) return undefined;
    // After a name, only a column's definition has a type. `t UNION (…)` and the alias in `t map(a, b)` are none.
    const isDefinition = clause === 'head' ? is(trees[0], 'ALTER') : clause === 'operands';
    if (!is(trees[at - 1], '::') && !isDefinition) return undefined;
    const members = split(list.inner).map((member, i) => {
      if (word.key === 'MAP') return { name: i === 0 ? 'key' : 'value', type: member };
      return { name: new Reader(member).label(), type: member.slice(1) };
    });
    if (word.key === 'MAP' && members.length !== 2) throw malformed(word, 'the types of its keys and values');
    const replace = ({ typmods = [], ...type }: TypeName) => {
      const types = typmods.map((cast) => present(bodyOf('TypeCast', cast).typeName));
      return { TypeName: { ...type, members: members.map(({ name }, i) => ({ name, typeName: types[i] })) } };
    };
    const name = marker(
      word,
      { kind: 'TypeName', replace },
      word.key === 'ROW' ? '"struct"' : `"${word.key.toLowerCase()}"`,
    );
    const casts = members.map(({ type }) => quote(word)`NULL::${type}`);
    return { to: at + 2, trees: quote(word)`${name}(${commaSeparated(word, casts)})` };
  },
};

/** `DECIMAL()` is `DECIMAL`. */
export const emptyModifiers: Rule = {
  keys: 'DECIMAL NUMERIC',
  rewrite: (word, { trees, at }) =>
    is(trees[at + 1], '(') && trees[at + 1].inner?.length === 0 ? { to: at + 2, trees: [word] } : undefined,
};
