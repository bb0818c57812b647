import { carryExpression } from '../../desugaring/carriers.ts';
import { endOfClause } from '../../desugaring/clauses.ts';
import { endOfOperand, endsOperand, startOfOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import { aliasedIn, Reader } from '../../desugaring/reader.ts';
import { malformed, type Rule } from '../../desugaring/rule.ts';
import { indexOf, is, split, type Trees } from '../../desugaring/token-tree.ts';
import { starNode } from '../../made-nodes.ts';

const MODIFIERS = 'EXCLUDE REPLACE RENAME';
const TESTS = 'LIKE ILIKE SIMILAR NOT ~ !';

/** The items of a modifier: a list in parentheses, or else one item, which for REPLACE and RENAME ends in `AS name`. */
function itemsOfModifier(trees: Trees, reader: Reader, hasAlias: boolean): Trees[] {
  const from = reader.at;
  if (is(reader.next, '(')) return split(reader.expect('(').inner);
  reader.at = hasAlias ? indexOf(trees, 'AS', from) + 2 : endOfOperand(trees, from);
  return [trees.slice(from, reader.at)];
}

/** `* EXCLUDE (a) REPLACE (x AS b) RENAME (c AS d) LIKE 'pattern'`, or any part of that. */
export const modifiedStar: Rule = {
  keys: '*',
  lookalike: /\.\*\s*(?:NOT|I?LIKE|SIMILAR)\b/i,
  rewrite(star, { trees, at }) {
    const from = is(trees[at - 1], '.') ? startOfOperand(trees, at - 2) : at;
    if (endsOperand(trees, from - 1) || !is(trees[at + 1], `AS ${MODIFIERS} ${TESTS}`)) return undefined;
    const reader = new Reader(trees, at + 1);
    const carrier = carryExpression(trees[from], (parsed) => {
      const [exclude, replace, rename] = MODIFIERS.split(' ').map((word) => {
        const items = reader.take(word) ? itemsOfModifier(trees, reader, word !== 'EXCLUDE') : [];
        return items.map((item) => {
          const aliased = aliasedIn(item, parsed);
          if ((aliased.name === undefined) === (word === 'EXCLUDE')) return aliased;
          throw malformed(item[0] ?? star, word === 'EXCLUDE' ? 'only names' : 'AS and a name after it');
        });
      });
      const start = reader.at;
      if (is(reader.next, TESTS)) reader.at = Math.min(indexOf(trees, ', AS', start), endOfClause(trees, start));
      const test = reader.at > start ? parsed(quote(star)`NULL ${trees.slice(start, reader.at)}`) : undefined;
      const all = from < at ? parsed(trees.slice(from, at + 1)) : starNode();
      return { Star: { all, exclude, replace, rename, test } };
    });
    return { from, to: reader.at, trees: carrier };
  },
};

/** `f(*COLUMNS(…))` passes each column as an argument. */
export const unpackedColumns: Rule = {
  keys: '*',
  rewrite(star, { trees, at }) {
    if (endsOperand(trees, at - 1) || !is(trees[at + 1], 'COLUMNS') || !is(trees[at + 2], '(')) return undefined;
    const columns = trees.slice(at + 1, at + 3);
    return { to: at + 3, trees: carryExpression(star, (parsed) => ({ Unpacked: { columns: parsed(columns) } })) };
  },
};
