import type { Node } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { sameExpr } from '../../../ir/expressions/equality.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import { columnsIn } from '../../../ir/expressions/traverse.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { resolveColumn, resolveSource } from '../expressions/columns.ts';
import { binderFor } from '../expressions/dispatch.ts';
import type { SelectItem } from '../names/scope.ts';
import { EMPTY_SCOPE, explicitFields } from '../names/scope.ts';
import { unknownName } from '../names/suggestions.ts';
import type { Star } from '../syntax/extensions.ts';
import { bareNameIn, bodyIf, bodyOf, placeOf, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseNode } from '../syntax/refusals.ts';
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
  return items.filter(({ name }) => holds({ A_Expr: { ...comparison, lexpr: textNode(name) } }, binder));
}

export const textNode = (sval: string): Node => ({ A_Const: { sval: { sval } } });

/** Whether a condition on constants is true. */
export function holds(condition: Node, { context }: ExpressionBinder): boolean {
  const binder = binderFor(context, EMPTY_SCOPE, "a test of columns' names");
  const value = binder.bindBoolean(condition);
  if (!binder.steps.isEmpty || columnsIn([value]).size > 0)
    throw invalidQuery("a test of columns' names must be constant");
  return Boolean(evaluate(value));
}

export function itemsNamed(name: string, all: readonly SelectItem[]): SelectItem[] {
  const found = all.filter((item) => foldName(item.name) === foldName(name));
  if (found.length > 0) return found;
  throw unknownName(
    'UNDEFINED_COLUMN',
    'column',
    name,
    all.map((item) => item.name),
  );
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
