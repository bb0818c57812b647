import type { Node } from 'libpg-query';
import { sameName } from '../../../../ir/catalog.ts';
import { sameExpr } from '../../../../ir/expressions/equality.ts';
import type { ExpressionBinder } from '../../expressions/binder.ts';
import { resolveColumn, resolveSource } from '../../expressions/columns.ts';
import { builtInName } from '../../names/built-ins.ts';
import { explicitFields, type SelectItem } from '../../names/scope.ts';
import { unknownColumn } from '../../names/suggestions.ts';
import type { Star } from '../../syntax/extensions.ts';
import { callNode, textNode } from '../../syntax/made-nodes.ts';
import { bareNameIn, bodyIf, bodyOf, placeOf, present, stringsOf } from '../../syntax/nodes.ts';
import { invalidQuery, refuseNode } from '../../syntax/refusals.ts';
import { holds } from './choices.ts';
import { structTargets } from './struct-targets.ts';

/** The items that a `*` stands for, with or without modifiers, if the node is one. */
export function starItems(node: Node, binder: ExpressionBinder): readonly SelectItem[] | undefined {
  const star = bodyIf('Star', node);
  if (star) return modified(starItems(star.all, binder) ?? refuseNode('Star'), star, binder);
  const fields = structTargets(node, binder);
  if (fields) return fields;
  const path = bodyIf('ColumnRef', node)?.fields;
  return path && bodyIf('A_Star', path.at(-1)) ? allFields(stringsOf(path.slice(0, -1)), binder) : undefined;
}

function allFields(qualifier: readonly string[], binder: ExpressionBinder): readonly SelectItem[] {
  if (qualifier.length > 0) {
    const { owner, source } = resolveSource(qualifier, binder);
    const fields = explicitFields(source.fields);
    return owner === binder ? fields : fields.map(({ name, value }) => ({ name, value: owner.lend(value) }));
  }
  if (binder.scope.sources.length === 0) throw invalidQuery('SELECT * needs a FROM clause');
  return explicitFields(binder.scope.fields);
}

function modified(
  all: readonly SelectItem[],
  { exclude, replace, rename, test }: Star,
  binder: ExpressionBinder,
): SelectItem[] {
  const changes = new Map<SelectItem, SelectItem[]>();
  const change = (node: Node, name: string | undefined, to: (item: SelectItem) => SelectItem[]) =>
    binder.context.text.at(placeOf(node), () => {
      for (const item of name === undefined ? itemsMeant(node, all, binder) : itemsNamed(name, all)) {
        if (changes.has(item)) throw invalidQuery(`column "${item.name}" is named twice after *`);
        changes.set(item, to(item));
      }
    });
  for (const { node } of exclude) change(node, undefined, () => []);
  for (const { node, name = '' } of replace) change(node, name, () => [{ name, node }]);
  for (const { node, name = '' } of rename) change(node, undefined, (item) => [{ ...item, name }]);
  const items = all.flatMap((item) => changes.get(item) ?? item);
  if (!test) return items;
  const comparison = bodyOf('A_Expr', test);
  const pattern = patternIn(test);
  const isNegated = builtInName(comparison.name) === '!~';
  return items.filter(({ name }) =>
    pattern
      ? holds(callNode('regexp_full_match', textNode(name), pattern), binder) !== isNegated
      : holds({ A_Expr: { ...comparison, lexpr: textNode(name) } }, binder),
  );
}

/** The pattern of `* SIMILAR TO`. As in DuckDB, it is a regular expression for the whole name. */
export function patternIn(test: Node | undefined): Node | undefined {
  const { kind, rexpr } = bodyIf('A_Expr', test) ?? {};
  return kind === 'AEXPR_SIMILAR' ? bodyOf('FuncCall', rexpr).args?.[0] : undefined;
}

export function itemsNamed(name: string, all: readonly SelectItem[]): SelectItem[] {
  const found = all.filter((item) => sameName(item.name, name));
  if (found.length > 0) return found;
  throw unknownColumn(name, all);
}

/** The items that a column's name means: all of that name, or with a table's name only that table's. */
function itemsMeant(node: Node, all: readonly SelectItem[], binder: ExpressionBinder): SelectItem[] {
  const column = bodyOf('ColumnRef', node);
  const named = itemsNamed(present(stringsOf(column.fields).at(-1)), all);
  if (bareNameIn(node)) return named;
  const { value } = resolveColumn(column, binder).field;
  const own = named.filter((item) => item.value && sameExpr(item.value, value));
  // The column that USING has merged belongs to both tables.
  return own.length > 0 ? own : named.slice(0, 1);
}
