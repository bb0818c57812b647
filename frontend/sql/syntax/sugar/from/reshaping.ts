import type { Parsed } from '../../desugaring/carriers.ts';
import { carryAfterItem } from '../../desugaring/carriers.ts';
import { SET_OPERATORS } from '../../desugaring/clauses.ts';
import { endsOperand, isName } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import { Reader } from '../../desugaring/reader.ts';
import type { Site, Splice } from '../../desugaring/rule.ts';
import type { Tree, Trees } from '../../desugaring/token-tree.ts';
import { is } from '../../desugaring/token-tree.ts';
import type { Extension } from '../../extensions.ts';

// What PIVOT and UNPIVOT share. Each has a form that follows an item of FROM, and one that is a query of its own.

export const AFTER_RESHAPING = `ORDER LIMIT OFFSET FETCH ${SET_OPERATORS}`;

/** The inside of the first form's parentheses. Its FOR tells them from the columns of an alias. */
export function reshapingList({ trees, at, clause }: Site, listAt: number): Trees | undefined {
  const list = is(trees[listAt], '(') ? trees[listAt].inner : undefined;
  const followsItem = (clause === 'from' || clause === 'on') && endsOperand(trees, at - 1);
  return followsItem && list?.some(({ key }) => key === 'FOR') ? list : undefined;
}

/** Where the item that begins at `first` has ended. Each of its joins may have a condition. */
function endOfItem(trees: Trees, first: number): number {
  let [at, conditions] = [first, 0];
  for (; at < trees.length && !is(trees[at], `GROUP , ${AFTER_RESHAPING}`); at++) {
    if (is(trees[at], 'JOIN')) conditions++;
    else if (is(trees[at], 'CROSS NATURAL POSITIONAL')) conditions--;
    else if (is(trees[at], 'ON USING') && conditions-- === 0) break;
  }
  return at;
}

/** The second form selects all columns of the first. `read` takes what follows the item. */
export function reshapingStatement(
  word: Tree,
  { trees, at, clause }: Site,
  read: (reader: Reader, parsed: Parsed) => Extension,
): Splice | undefined {
  const beginsQuery = at === 0 || (clause === 'head' && !is(trees[at - 1], 'TABLE VIEW INTO UPDATE WITH , .'));
  if (!beginsQuery || !(isName(trees[at + 1]) || is(trees[at + 1], "( '"))) return undefined;
  const end = endOfItem(trees, at + 1);
  if (!is(trees[end], 'ON USING GROUP')) return undefined;
  const reader = new Reader(trees, end);
  const carrier = carryAfterItem(word, (parsed) => read(reader, parsed));
  return { to: reader.at, trees: quote(word)`SELECT * FROM ${trees.slice(at + 1, end)} ${carrier}` };
}
