import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { JS_ADD, JS_DIVIDE, JS_LESS, JS_MULTIPLY, JS_SUBTRACT } from '../../expressions/javascript/numbers.ts';
import type { StateColumn } from '../../plans/accumulator.ts';
import { BOOLEAN, DOUBLE } from '../../types.ts';
import { doubleLiteral } from '../typing/constants.ts';

// What formulas over doubles are written with. The arithmetic is IEEE 754's, which raises no error and needs no check.

export const doubleColumns = (...names: string[]): StateColumn[] =>
  names.map((name) => ({ name, type: DOUBLE, initial: 0 }));

const fromLeft =
  (operation: Operation) =>
  (...operands: (Expr | number)[]): Expr =>
    operands
      .map((operand) => (typeof operand === 'number' ? doubleLiteral(operand) : operand))
      .reduce((a, b) => call(operation, DOUBLE, a, b));

export const add = fromLeft(JS_ADD);
export const sub = fromLeft(JS_SUBTRACT);
export const mul = fromLeft(JS_MULTIPLY);
export const div = fromLeft(JS_DIVIDE);

export const isPositive = (value: Expr): Expr => call(JS_LESS, BOOLEAN, doubleLiteral(0), value);
