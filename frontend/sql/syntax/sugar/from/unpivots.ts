import { carryAfterItem, ITEM_BEFORE } from '../../desugaring/carriers.ts';
import { aliasedIn, Reader } from '../../desugaring/reader.ts';
import type { Rule } from '../../desugaring/rule.ts';
import type { Trees } from '../../desugaring/token-tree.ts';
import { is, split } from '../../desugaring/token-tree.ts';
import { AFTER_RESHAPING, reshapingList, reshapingStatement } from './reshaping.ts';

/** One name, or several with or without parentheses. */
function namesIn(trees: Trees): string[] {
  return split(is(trees[0], '(') ? trees[0].inner : trees).map((item) => {
    const reader = new Reader(item);
    const name = reader.label();
    reader.finish();
    return name;
  });
}

/** `item UNPIVOT INCLUDE NULLS (value FOR name IN (columns))`. */
export const unpivotClause: Rule = {
  keys: 'UNPIVOT',
  rewrite(word, site) {
    const { trees, at } = site;
    const listAt = at + (is(trees[at + 1], 'INCLUDE EXCLUDE') && is(trees[at + 2], 'NULLS') ? 3 : 1);
    const list = reshapingList(site, listAt);
    if (!list) return undefined;
    const reader = new Reader(list);
    const valueColumns = namesIn(reader.until('FOR'));
    const nameColumn = reader.expect('FOR') && reader.label();
    const items = reader.expect('IN') && split(reader.expect('(').inner);
    reader.finish();
    const includesNulls = is(trees[at + 1], 'INCLUDE');
    const carrier = carryAfterItem(word, (parsed) => {
      const sources = items.map((item) => aliasedIn(item, parsed));
      return { Unpivot: { relation: ITEM_BEFORE, sources, nameColumn, valueColumns, includesNulls } };
    });
    return { to: listAt + 1, trees: carrier };
  },
};

/** `UNPIVOT item ON columns INTO NAME name VALUE value`. */
export const unpivotStatement: Rule = {
  keys: 'UNPIVOT PIVOT_LONGER',
  rewrite: (word, site) =>
    reshapingStatement(word, site, (reader, parsed) => {
      reader.expect('ON');
      const sources = split(reader.until(`INTO ${AFTER_RESHAPING}`)).map((item) => aliasedIn(item, parsed));
      const isNamed = reader.take('INTO') && reader.expect('NAME');
      const nameColumn = isNamed ? reader.label() : 'name';
      const valueColumns =
        isNamed && reader.expect('VALUE VALUES') ? namesIn(reader.until(AFTER_RESHAPING)) : ['value'];
      return { Unpivot: { relation: ITEM_BEFORE, sources, nameColumn, valueColumns, includesNulls: false } };
    }),
};
