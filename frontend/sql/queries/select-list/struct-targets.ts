import type { Node } from 'libpg-query';
import { ExprIndex } from '../../../../ir/expressions/equality.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { withoutMembers } from '../../../../ir/functions/nested/accessors.ts';
import { depthOf, UNNEST } from '../../../../ir/functions/nested/unnest.ts';
import { shapeOf } from '../../../../ir/functions/typing/shaped-text.ts';
import type { SqlType } from '../../../../ir/types.ts';
import type { ExpressionBinder } from '../../expressions/binder.ts';
import { bindArguments } from '../../expressions/calls/arguments.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { builtInName } from '../../names/built-ins.ts';
import { findField, findSource, type SelectItem } from '../../names/scope.ts';
import { Grouping } from '../../plans/grouping.ts';
import { Repetition } from '../../plans/repetition.ts';
import { Steps } from '../../plans/steps.ts';
import { integerNode } from '../../syntax/made-nodes.ts';
import { bodyIf, stringsOf } from '../../syntax/nodes.ts';

/** A binder that allows all and whose plan nodes go nowhere. It tells types before the select list is bound. */
function probeFor({ context, scope }: ExpressionBinder): ExpressionBinder {
  const grouping = new Grouping(new Steps(), scope, { keys: [], sets: [], byExpr: new ExprIndex() });
  return binderFor(context, scope, 'the select list', {
    grouping,
    windows: new Map(),
    repeat: new Repetition().repeat,
  });
}

/** An item for each field of a struct, and of the structs among those, down to some depth. */
function fieldItems(arg: Node, type: SqlType, depth: number): SelectItem[] | undefined {
  if (type.kind !== 'struct' || depth < 1) return undefined;
  return type.fields.flatMap(({ name, type: fieldType }, i) => {
    const step: Node = { A_Indices: { uidx: integerNode(i + 1) } };
    const node: Node = { A_Indirection: { arg, indirection: [step] } };
    return fieldItems(node, fieldType, depth - 1) ?? { name: name || `element${i + 1}`, node };
  });
}

/** What stands before `.*`, unless that is a table. */
function starredValue(node: Node, { scope }: ExpressionBinder): Node | undefined {
  const [column, selection] = [bodyIf('ColumnRef', node), bodyIf('A_Indirection', node)];
  const steps = column?.fields ?? selection?.indirection;
  if (!steps || !bodyIf('A_Star', steps.at(-1))) return undefined;
  if (selection) return { A_Indirection: { ...selection, indirection: steps.slice(0, -1) } };
  const path = stringsOf(steps.slice(0, -1));
  if (path.length === 0) return undefined;
  const table = findSource(scope, path[0]);
  const isColumn = table ? path.length > 1 : findField(scope.fields, path[0]);
  return isColumn ? { ColumnRef: { ...column, fields: steps.slice(0, -1) } } : undefined;
}

function listDepthOf(type: SqlType): number {
  return type.kind === 'list' ? 1 + listDepthOf(type.element) : 0;
}

/** The items that `value.*` or the `unnest` of a struct stand for. Any other item gives nothing. */
export function structTargets(node: Node, binder: ExpressionBinder): SelectItem[] | undefined {
  const starred = starredValue(node, binder);
  if (starred) {
    const value: Expr = probeFor(binder).bind(starred);
    const items = fieldItems(starred, shapeOf(value.type), 1);
    if (!items) throw withoutMembers(value);
    return items;
  }
  const call = bodyIf('FuncCall', node);
  const name = call && builtInName(call.funcname);
  if (!call || !name || !UNNEST.names.includes(name) || binder.context.functions.get(name)) return undefined;
  const probe = probeFor(binder);
  const { type } = probe.bind(node);
  const [value, recursive, maxDepth] = bindArguments(UNNEST, call, probe);
  return fieldItems(node, type, depthOf(recursive, maxDepth) - listDepthOf(shapeOf(value.type)));
}
