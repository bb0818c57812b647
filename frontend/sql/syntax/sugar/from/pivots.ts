import type { Parsed } from '../../desugaring/carriers.ts';
import { carryAfterItem, ITEM_BEFORE } from '../../desugaring/carriers.ts';
import { QUERY_OPENERS } from '../../desugaring/clauses.ts';
import { aliasedIn, Reader } from '../../desugaring/reader.ts';
import type { Rule } from '../../desugaring/rule.ts';
import type { Trees } from '../../desugaring/token-tree.ts';
import { is, split, textOf } from '../../desugaring/token-tree.ts';
import type { Extension, PivotKey } from '../../extensions.ts';
import { AFTER_RESHAPING, reshapingList, reshapingStatement } from './reshaping.ts';

/** `key`, `key IN (value AS name, …)` or `key IN (query)`. */
function keyIn(item: Trees, parsed: Parsed): PivotKey {
  const list = is(item.at(-2), 'IN') ? new Reader(item, item.length - 1).expect('(').inner : undefined;
  if (!list) return { key: parsed(item) };
  const key = parsed(item.slice(0, -2));
  if (is(list[0], QUERY_OPENERS)) return { key, query: parsed(list) };
  return { key, values: split(list).map((value) => aliasedIn(value, parsed)) };
}

function pivotOf(keys: readonly Trees[], using: Trees, groups: Trees | undefined, parsed: Parsed): Extension {
  const aggregates = split(using).map((item) => ({ ...aliasedIn(item, parsed), text: textOf(item) }));
  return {
    Pivot: {
      relation: ITEM_BEFORE,
      keys: keys.map((item) => keyIn(item, parsed)),
      aggregates,
      groups: groups && split(groups).map(parsed),
    },
  };
}

/** `item PIVOT (aggregates FOR key IN (…) key IN (…) GROUP BY columns)`. */
export const pivotClause: Rule = {
  keys: 'PIVOT',
  rewrite(word, site) {
    const list = reshapingList(site, site.at + 1);
    if (!list) return undefined;
    const reader = new Reader(list);
    const aggregates = reader.until('FOR');
    reader.expect('FOR');
    const keys: Trees[] = [];
    do keys.push([...reader.until('IN'), reader.expect('IN'), reader.expect('(')]);
    while (reader.next && !is(reader.next, 'GROUP'));
    const groups = reader.take('GROUP') && reader.expect('BY') && reader.until('');
    return { to: site.at + 2, trees: carryAfterItem(word, (parsed) => pivotOf(keys, aggregates, groups, parsed)) };
  },
};

/** `PIVOT item ON keys USING aggregates GROUP BY columns`. */
export const pivotStatement: Rule = {
  keys: 'PIVOT PIVOT_WIDER',
  rewrite: (word, site) =>
    reshapingStatement(word, site, (reader, parsed) => {
      const keys = reader.take('ON') ? split(reader.until(`USING GROUP ${AFTER_RESHAPING}`)) : [];
      const aggregates = reader.take('USING') ? reader.until(`GROUP ${AFTER_RESHAPING}`) : [];
      const groups = reader.take('GROUP') && reader.expect('BY') && reader.until(AFTER_RESHAPING);
      return pivotOf(keys, aggregates, groups, parsed);
    }),
};
