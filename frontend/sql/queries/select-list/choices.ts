import type { Node } from 'libpg-query';
import { literal } from '../../../../ir/expressions/build.ts';
import { evaluate } from '../../../../ir/expressions/evaluate.ts';
import type { Literal } from '../../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../../ir/expressions/traverse.ts';
import type { ExpressionBinder } from '../../expressions/binder.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { EMPTY_SCOPE } from '../../names/scope.ts';
import { invalidQuery } from '../../syntax/refusals.ts';

/** The value of an expression that decides which columns there are. */
export function choiceOf(node: Node, { context }: ExpressionBinder): Literal {
  const binder = binderFor({ ...context, outer: undefined }, EMPTY_SCOPE, 'a choice of columns');
  const value = binder.bind(node);
  if (!binder.steps.isEmpty || isVolatile(value)) throw invalidQuery('a choice of columns must be constant');
  return value.kind === 'literal' ? value : literal(value.type, evaluate(value));
}

export const holds = (condition: Node, binder: ExpressionBinder): boolean =>
  Boolean(choiceOf({ BoolExpr: { boolop: 'AND_EXPR', args: [condition] } }, binder).value);
