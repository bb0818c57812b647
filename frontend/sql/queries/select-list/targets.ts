import type { Node } from 'libpg-query';
import { sameName } from '../../../../ir/catalog.ts';
import { sameExpr } from '../../../../ir/expressions/equality.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import type { ExpressionBinder } from '../../expressions/binder.ts';
import { resolveColumn } from '../../expressions/columns.ts';
import type { SelectAliases } from '../../expressions/select-aliases.ts';
import { checkLimit } from '../../limits.ts';
import { ambiguousColumn, type SelectItem } from '../../names/scope.ts';
import { bareNameIn, bodyIf, bodyOf, integerIn, placeOf, present, sameTree } from '../../syntax/nodes.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import { defaultName } from './column-names.ts';
import { aliasFor, expandColumns } from './column-patterns.ts';
import { patternIn, starItems } from './stars.ts';

export const bindTarget = ({ node, value }: SelectItem, binder: ExpressionBinder): Expr => value ?? binder.bind(node);

/** The items of a select list with their names, and with each `*` and COLUMNS written out. Each joins the aliases. */
export function expandTargets(
  list: readonly Node[] | undefined,
  aliases: SelectAliases,
  binder: ExpressionBinder,
): SelectItem[] {
  const { text } = binder.context;
  const targets: SelectItem[] = [];
  for (const item of list ?? []) {
    const target = bodyOf('ResTarget', item);
    text.at(target, () => {
      const alias = target.name && text.aliasSpelling(target.name, target);
      for (const each of targetsOf(aliases.resolve(present(target.val)), alias, binder)) {
        aliases.add(each);
        checkLimit('columns', targets.push(each));
      }
    });
  }
  return targets;
}

function targetsOf(written: Node, alias: string | undefined, binder: ExpressionBinder): readonly SelectItem[] {
  const starred = starItems(written, binder);
  const star = bodyIf('Star', written);
  if (starred && !(star && alias)) return starred;
  if (starred && alias) {
    const pattern = patternIn(star?.test);
    return starred.map((item) => ({ ...item, name: aliasFor(alias, { name: item.name, pattern }, binder) }));
  }
  return expandColumns(written, binder).map((each) => ({
    node: each.node,
    name: alias ? aliasFor(alias, each, binder) : (each.name ?? defaultName(each.node, binder)),
  }));
}

/** The position of the item that GROUP BY, ORDER BY or DISTINCT ON means by a number or a bare name. */
export function referencedTarget(
  node: Node,
  targets: readonly SelectItem[],
  binder: ExpressionBinder,
): number | undefined {
  return binder.context.text.at(placeOf(node), () => {
    const ordinal = integerIn(node);
    if (ordinal !== undefined && ordinal >= 1 && ordinal <= targets.length) return ordinal - 1;
    if (ordinal !== undefined) throw invalidQuery(`position ${ordinal} is not in the select list`);
    if ('A_Const' in node) throw invalidQuery('a constant that is not a position in the select list cannot be a key');
    const name = bareNameIn(node);
    const [first, ...others] = targets.filter((target) => sameName(name, target.name));
    if (name === undefined || !first) return undefined;
    if (others.every((other) => sameTarget(first, other, binder))) return targets.indexOf(first);
    throw ambiguousColumn(name);
  });
}

function sameTarget(a: SelectItem, b: SelectItem, binder: ExpressionBinder): boolean {
  if (a.node && bodyIf('AliasUse', b.node)?.item === a.node) return true;
  const fieldValue = ({ node, value }: SelectItem): Expr | undefined => {
    const column = bodyIf('ColumnRef', node);
    const named = column && resolveColumn(column, binder);
    return named?.members.length === 0 ? named.field.value : value;
  };
  const [first, second] = [fieldValue(a), fieldValue(b)];
  return first && second ? sameExpr(first, second) : Boolean(a.node && b.node && sameTree(a.node, b.node));
}
