import type { Node } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { sameExpr } from '../../../ir/expressions/equality.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { resolveColumn, resolveSource } from '../expressions/columns.ts';
import { checkLimit } from '../limits.ts';
import { explicitFields, type SelectItem } from '../names/scope.ts';
import { unknownName } from '../names/suggestions.ts';
import {
  bareNameIn,
  bodyIf,
  bodyOf,
  integerIn,
  isMarked,
  placeOf,
  present,
  sameTree,
  stringsOf,
} from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import { defaultName } from './column-names.ts';
import { structTargets } from './struct-targets.ts';

export const bindTarget = ({ node, value }: SelectItem, binder: ExpressionBinder): Expr => value ?? binder.bind(node);

/** The items of a select list with their names, and with each `*` written out. */
export function expandTargets(list: readonly Node[] = [], binder: ExpressionBinder): SelectItem[] {
  const { text } = binder.context;
  let targets: SelectItem[] = [];
  let latestStar: readonly SelectItem[] = [];
  for (const item of list) {
    const target = bodyOf('ResTarget', item);
    const node = present(target.val);
    const [path, call] = [bodyIf('ColumnRef', node)?.fields, bodyIf('FuncCall', node)];
    text.at(target, () => {
      const fields = structTargets(node, binder);
      if (fields) {
        latestStar = fields;
        targets.push(...fields);
      } else if (path && bodyIf('A_Star', path.at(-1))) {
        latestStar = starTargets(stringsOf(path.slice(0, -1)), binder).map((field) => ({ ...field }));
        targets.push(...latestStar);
      } else if (isMarked(call, 'exclude')) {
        const excluded = (call?.args ?? []).flatMap((name) => excludedBy(name, latestStar, binder));
        targets = targets.filter((other) => !excluded.includes(other));
      } else {
        targets.push({ name: target.name ? text.aliasSpelling(target.name, target) : defaultName(node, binder), node });
      }
      checkLimit('columns', targets.length);
    });
  }
  return targets;
}

/** The items of a `*` that one name in its EXCLUDE means: all of that name, or with a table's name only that table's. */
function excludedBy(node: Node, star: readonly SelectItem[], binder: ExpressionBinder): SelectItem[] {
  const column = bodyOf('ColumnRef', node);
  const name = present(stringsOf(column.fields).at(-1));
  const value = bareNameIn(node) ? undefined : resolveColumn(column, binder).field.value;
  const found = star.filter((item) => (value ? item.value === value : foldName(item.name) === foldName(name)));
  if (found.length > 0) return found;
  const names = star.map((item) => item.name);
  throw binder.context.text.located(unknownName('UNDEFINED_COLUMN', 'column', name, names), column);
}

function starTargets(qualifier: readonly string[], binder: ExpressionBinder): readonly SelectItem[] {
  if (qualifier.length > 0) {
    const { owner, source } = resolveSource(qualifier, binder);
    const fields = explicitFields(source.fields);
    return owner === binder ? fields : fields.map(({ name, value }) => ({ name, value: owner.lend(value) }));
  }
  if (binder.scope.sources.length === 0) throw invalidQuery('SELECT * needs a FROM clause');
  return explicitFields(binder.scope.fields);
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
    const [first, ...others] =
      name === undefined ? [] : targets.filter((target) => foldName(target.name) === foldName(name));
    if (!first) return undefined;
    if (others.every((other) => sameTarget(first, other, binder))) return targets.indexOf(first);
    throw new SinterError('AMBIGUOUS_NAME', `column "${name}" is ambiguous`);
  });
}

function sameTarget(a: SelectItem, b: SelectItem, binder: ExpressionBinder): boolean {
  const fieldValue = ({ node, value }: SelectItem): Expr | undefined => {
    const column = bodyIf('ColumnRef', node);
    const named = column && resolveColumn(column, binder);
    return named?.members.length === 0 ? named.field.value : value;
  };
  const [first, second] = [fieldValue(a), fieldValue(b)];
  return first && second ? sameExpr(first, second) : Boolean(a.node && b.node && sameTree(a.node, b.node));
}
