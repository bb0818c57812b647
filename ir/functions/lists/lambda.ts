import type { Expr, Literal } from '../../expressions/expression.ts';
import type { Loop } from './loop.ts';

/** A lambda among the arguments of a call. It is no value: its body is bound once the function knows what it will get. */
export interface LambdaArgument extends Literal {
  readonly arity: number;
  /** The body for some values. It may add steps to the loop. */
  inline(loop: Loop, values: readonly Expr[]): Expr;
}

export const isLambda = (argument: Expr): argument is LambdaArgument => 'inline' in argument;
