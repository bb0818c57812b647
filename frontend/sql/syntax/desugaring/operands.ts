import { RESERVED_KEYWORDS } from '../../../../ir/reserved-words.ts';
import { nameOf } from '../tokens.ts';
import { quote } from './quote.ts';
import { calleeOf, type Site, type Splice } from './rule.ts';
import { is, type Tree, type Trees } from './token-tree.ts';

// Where operands begin and end, as far as tokens tell. Precedence is left to the parser.

const RESERVED = new Set([...RESERVED_KEYWORDS, 'BETWEEN', 'RETURNING']);

export const isName = (tree: Tree | undefined): boolean =>
  tree !== undefined && nameOf(tree) !== undefined && !RESERVED.has(tree.key);

/** Whether an operand can end with this tree, so that a `[` after it is a subscript and does not begin a list. */
export function endsOperand(trees: Trees, at: number): boolean {
  const [tree, before] = [trees[at], trees[at - 1]];
  if (!tree) return false;
  if (tree.inner) return !(is(before, 'ON') && is(trees[at - 2], 'DISTINCT'));
  if (is(before, '.') || /^(?:['$]|\.?\d)/.test(tree.key)) return true;
  if (is(tree, 'BY ZONE') && is(before, 'ORDER GROUP PARTITION TIME')) return false;
  return isName(tree) || is(tree, 'NULL TRUE FALSE END CURRENT_DATE CURRENT_TIMESTAMP');
}

/** Whether these parentheses belong to the word before them. */
const isArgumentList = (trees: Trees, at: number): boolean =>
  is(trees[at], '(') &&
  (is(trees[at - 1], 'CAST ARRAY LEFT RIGHT GROUP') || (isName(trees[at - 1]) && endsOperand(trees, at - 1)));

/** Where the operand that ends at `last` begins: a name, a constant, a call or a CASE, with its subscripts and fields. */
export function startOfOperand(trees: Trees, last: number): number {
  for (let at = last; ; ) {
    const before = trees[at - 1];
    if (is(before, '.')) at -= 2;
    else if (is(trees[at], '[') && is(before, 'ARRAY')) return at - 1;
    else if (is(trees[at], '[') || isArgumentList(trees, at)) at--;
    else if (is(trees[at], 'OVER FILTER WITHIN') && is(before, '(')) at--;
    else if (is(before, 'OVER WITHIN')) at--;
    else return is(trees[at], 'END') ? startOfCase(trees, at) : Math.max(at, 0);
  }
}

function startOfCase(trees: Trees, end: number): number {
  for (let at = end, open = 0; at >= 0; at--) {
    open += Number(is(trees[at], 'END')) - Number(is(trees[at], 'CASE'));
    if (open === 0) return at;
  }
  return end;
}

/** Where the operand that begins at `first` has ended. */
export function endOfOperand(trees: Trees, first: number): number {
  let at = first + 1;
  if (is(trees[at], '( {') && !trees[first].inner) at++;
  while (is(trees[at], '[ . ::')) at += trees[at].inner ? 1 : is(trees[at + 2], '(') ? 3 : 2;
  return at;
}

/** PostgreSQL takes a subscript or a field only after a name, a parameter or parentheses. This adds those if need be. */
export function parenthesizeOperand({ trees, at }: Site): Splice | undefined {
  const from = startOfOperand(trees, at - 1);
  const [first, second] = [trees[from], trees[from + 1]];
  if (is(first, '(') || /^\$\d/.test(first.key) || (isName(first) && !is(second, '('))) return undefined;
  return { from, to: at, trees: quote(first)`(${trees.slice(from, at)})` };
}

/** Whether the word at `at` names a type: it follows `::`, the AS of a cast, or the name of a column. */
export function namesType(site: Site, at: number): boolean {
  const before = site.trees[at - 1];
  if (is(before, 'AS')) return is(calleeOf(site), 'CAST TRY_CAST');
  return is(before, '::') || (isName(before) && endsOperand(site.trees, at - 1) && !is(before, 'QUALIFY'));
}
