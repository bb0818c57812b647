import type { Node, SelectStmt } from 'libpg-query';
import { foldName, sameName } from '../../../ir/catalog.ts';
import { integerNode } from '../syntax/made-nodes.ts';
import { bareNameIn, bodyIf, bodyOf, present, sameTree } from '../syntax/nodes.ts';

/** The queries that a set operation is made of, from left to right. */
function leavesOf(select: SelectStmt): SelectStmt[] {
  const leaves: SelectStmt[] = [];
  for (const pending = [select]; pending.length > 0; ) {
    const next = present(pending.pop());
    if (next.larg && next.rarg) pending.push(next.rarg, next.larg);
    else leaves.push(next);
  }
  return leaves;
}

const lastNameIn = (node: Node | undefined): string | undefined =>
  bodyIf('String', bodyIf('ColumnRef', node)?.fields?.at(-1))?.sval;

/** The position of the result's column that a key means by repeating an item of an operand's select list, or its name. */
function positionMeant(key: Node, select: SelectStmt, names: readonly string[]): number | undefined {
  const column = bodyIf('ColumnAt', key);
  if (column) return column.position - 1;
  const name = lastNameIn(key);
  const own = name === undefined ? -1 : names.map(foldName).indexOf(foldName(name));
  if (own >= 0 && (bareNameIn(key) || select.byName)) return bareNameIn(key) ? undefined : own;
  if (select.byName || 'A_Const' in key) return undefined;
  for (const { targetList = [] } of leavesOf(select)) {
    const items = targetList.map((item) => bodyOf('ResTarget', item));
    // A star among the items would move those after it.
    if (items.length !== names.length) continue;
    const at = items.findIndex(({ name: alias, val }) => {
      const written = alias ?? lastNameIn(val);
      return (
        sameTree(present(val), key) ||
        (name && written && sameName(written, name) && (bareNameIn(key) || bareNameIn(present(val))))
      );
    });
    if (at >= 0) return at;
  }
  return undefined;
}

/** PostgreSQL sorts a set operation only by its result's names. As in DuckDB, a key may also be written as in an operand. */
export function operandKey(key: Node, select: SelectStmt, names: readonly string[]): Node {
  const position = positionMeant(key, select, names);
  return position === undefined ? key : integerNode(position + 1);
}
