import type { A_Indirection, Node } from 'libpg-query';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { memberOf, sliced, subscripted } from '../../../ir/functions/nested/accessors.ts';
import { bodyIf, placeOf, present } from '../syntax/nodes.ts';
import { refuseNode } from '../syntax/refusals.ts';
import type { ExpressionBinder } from './binder.ts';
import { seriesAsList } from './calls/arguments.ts';

function bindStep(whole: Expr, step: Node, start: Node | undefined, binder: ExpressionBinder): Expr {
  const [name, indices] = [bodyIf('String', step)?.sval, bodyIf('A_Indices', step)];
  if (name !== undefined) return memberOf(whole, binder.context.text.memberSpelling(name, placeOf(present(start))));
  if (!indices) refuseNode('A_Star');
  // A negative position counts from the end, so both the value and the position may be named twice.
  const bound = (node: Node | undefined) => node && binder.steps.repeatable(binder.bind(node));
  const value = binder.steps.stable(whole);
  const [first, last] = [bound(indices.lidx), bound(indices.uidx)];
  return indices.is_slice || !last ? sliced(value, first, last) : subscripted(value, last);
}

/** `value[position]`, `value[first:last]` and `(value).field`, any number of them in a row. */
export const bindIndirection = ({ arg, indirection = [] }: A_Indirection, binder: ExpressionBinder): Expr =>
  indirection.reduce(
    (whole: Expr, step) => bindStep(whole, step, arg, binder),
    seriesAsList(arg, binder) ?? binder.bind(arg),
  );
