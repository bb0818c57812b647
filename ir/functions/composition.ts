import type { Expr } from '../expressions/expression.ts';
import { DATE, TIMESTAMP, TIMESTAMPTZ } from '../types.ts';
import type { Overload, OverloadParameter, ScalarContext } from './definition.ts';
import { integerLiteral, textLiteral } from './typing/constants.ts';

// Functions that are a formula over others, and so are as fast as those.

/** Calls a function of the registry by its name. A string or a number stands for that constant. */
export type Apply = (name: string, ...args: (Expr | string | number)[]) => Expr;

export function formula(params: readonly OverloadParameter[], write: (f: Apply, ...args: Expr[]) => Expr) {
  const operand = (arg: Expr | string | number): Expr =>
    typeof arg === 'string' ? textLiteral(arg) : typeof arg === 'number' ? integerLiteral(arg) : arg;
  return {
    params,
    build: (args, context) =>
      write((name, ...operands) => context.apply(name, operands.map(operand)), ...args.map(context.repeatable)),
  } satisfies Overload<ScalarContext>;
}

/** The types of a point in time. */
export const POINTS = [TIMESTAMP, TIMESTAMPTZ, DATE];
