import { carryExpression } from '../../desugaring/carriers.ts';
import { commaSeparated, quote } from '../../desugaring/quote.ts';
import { Reader } from '../../desugaring/reader.ts';
import type { Rule } from '../../desugaring/rule.ts';
import type { Tree, Trees } from '../../desugaring/token-tree.ts';
import { is, split } from '../../desugaring/token-tree.ts';

/** The key and the value of each `key: value` in braces. */
function entriesIn({ inner }: Tree): [Trees, Trees][] {
  return split(inner).map((entry) => {
    const reader = new Reader(entry);
    const key = reader.until(':');
    reader.expect(':');
    return [key, reader.until('')];
  });
}

/** `{a: x, 'b': y}` is `struct_pack(a => x, b => y)`. */
export const struct: Rule = {
  keys: '{',
  rewrite(braces) {
    if (!braces.close) return undefined;
    const fields = entriesIn(braces).map(([key, value]) => {
      const reader = new Reader(key);
      const name = reader.label();
      reader.finish();
      return carryExpression(key[0], (parsed) => ({ NamedArgExpr: { name, arg: parsed(value) } }));
    });
    return { trees: quote(braces)`struct_pack(${commaSeparated(braces, fields)})` };
  },
};

/** `MAP {k: v}` is `map(ARRAY[k], ARRAY[v])`. */
export const map: Rule = {
  keys: 'MAP',
  rewrite(word, { trees, at }) {
    if (!is(trees[at + 1], '{') || !trees[at + 1].close) return undefined;
    const entries = entriesIn(trees[at + 1]);
    const [keys, values] = [0, 1].map((side) =>
      commaSeparated(
        word,
        entries.map((entry) => entry[side]),
      ),
    );
    return { to: at + 2, trees: quote(word)`map(ARRAY[${keys}], ARRAY[${values}])` };
  },
};
