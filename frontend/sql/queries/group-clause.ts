import type { Node, SelectStmt } from 'libpg-query';
import { ExprIndex } from '../../../ir/expressions/equality.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { definitionOf } from '../../../ir/plans/build.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { checkLimit } from '../limits.ts';
import { findField, type SelectItem } from '../names/scope.ts';
import type { GroupClause, GroupKey } from '../plans/grouping.ts';
import { bareNameIn, bodyIf, placeOf } from '../syntax/nodes.ts';
import { groupItems } from './by-all.ts';
import { bindTarget, referencedTarget } from './select-list/targets.ts';

/** Every union of one set from each list. */
function product(lists: readonly GroupKey[][][]): GroupKey[][] {
  checkLimit(
    'grouping sets',
    lists.reduce((count, list) => count * list.length, 1),
  );
  return lists.reduce((sets, list) => sets.flatMap((set) => list.map((other) => [...set, ...other])), [[]]);
}

export function bindGroupClause(
  select: SelectStmt,
  targets: readonly SelectItem[],
  binder: ExpressionBinder,
): GroupClause {
  const keys: GroupKey[] = [];
  const byExpr = new ExprIndex<GroupKey>();

  // Unlike in ORDER BY, a name means an input column before it means an output column.
  const keyFor = (written: Node): GroupKey => {
    const name = bareNameIn(written);
    const isInput =
      name !== undefined && binder.context.text.at(placeOf(written), () => findField(binder.scope.fields, name));
    const target = targets[(isInput ? undefined : referencedTarget(written, targets, binder)) ?? -1];
    const expr = resolved(target ? bindTarget(target, binder) : binder.bind(written));
    const known = byExpr.find([expr]);
    if (known) return known;
    const key = { ...definitionOf(expr, target?.name ?? 'key'), node: target ? target.node : written };
    keys.push(key);
    byExpr.add([expr], key);
    return key;
  };

  const keysIn = (node: Node): GroupKey[] => bodyIf('RowExpr', node)?.args?.flatMap(keysIn) ?? [keyFor(node)];

  const setsIn = (node: Node): GroupKey[][] => {
    const { kind, content = [] } = bodyIf('GroupingSet', node) ?? {};
    if (!kind) return [keysIn(node)];
    if (kind === 'GROUPING_SET_SETS') return content.flatMap(setsIn);
    const parts = content.map(keysIn);
    if (kind === 'GROUPING_SET_CUBE') return product(parts.map((part) => [part, []]));
    return Array.from({ length: parts.length + 1 }, (_, dropped) => parts.slice(0, parts.length - dropped).flat());
  };

  const items = groupItems(select, targets, binder);
  const sets = items ? product(items.map(setsIn)).map((set) => new Set(set)) : [];
  if (!select.groupDistinct) return { keys, sets, byExpr };
  return {
    keys,
    byExpr,
    sets: [...new Map(sets.map((set) => [keys.map((key) => set.has(key)).join(), set])).values()],
  };
}
