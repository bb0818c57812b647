import { contains, INT32 } from '../../range.ts';
import { DOUBLE, INTEGER } from '../../types.ts';
import { and, call, compare, literal } from '../build.ts';
import { domainOf } from '../domain.ts';
import type { Call, ComparisonOperator, Expr, Operation } from '../expression.ts';
import { CONVERT, DIVIDE } from '../primitives/exact.ts';
import { EXACT_TO_FLOAT } from '../primitives/float.ts';
import { quotientOf, wholeOf } from './integers.ts';
import * as js from './numbers.ts';
import { UTF16_LESS } from './strings.ts';

const NAN = literal(DOUBLE, Number.NaN);

/** A comparison of two doubles as one of integers, if both are proven whole. */
export function integerComparison(operator: ComparisonOperator, args: readonly Expr[]): Expr | undefined {
  const [a, b] = args.map((arg) => arg.type.kind === 'double' && wholeOf(arg));
  return a && b ? compare(operator, a.expr, b.expr) : undefined;
}

/** In SQL, NaN equals itself and exceeds every number. So only the right operand has to be kept from being NaN. */
const comparison =
  (operator: ComparisonOperator) =>
  ({ args }: Call): Expr | undefined => {
    const ofIntegers = integerComparison(operator, args);
    // Scans and joins know only SQL's comparisons.
    if (ofIntegers || args.some((arg) => arg.args.length > 0)) return ofIntegers;
    return and([compare(operator, args[0], args[1]), compare('<', args[1], NAN)]);
  };

function arithmetic(expr: Call): Expr | undefined {
  const whole = wholeOf(expr);
  return whole && !whole.losesSign ? call(EXACT_TO_FLOAT, DOUBLE, whole.expr) : undefined;
}

function toInt32({ args: [operand] }: Call): Expr | undefined {
  if (operand.type.kind !== 'double') {
    return contains(INT32, domainOf(operand).range) ? call(CONVERT, INTEGER, operand) : undefined;
  }
  const whole = wholeOf(operand) || quotientOf(operand, DIVIDE);
  return whole && call(js.TO_INT32, INTEGER, whole.expr);
}

function fromNumber({ type, args }: Call): Expr | undefined {
  const whole = wholeOf(args[0]);
  return whole ? call(CONVERT, type, whole.expr) : undefined;
}

const isBelowSurrogates = (expr: Expr): boolean => expr.kind === 'literal' && !/[\ud800-\uffff]/.test(`${expr.value}`);

const RULES = new Map<Operation, (expr: Call) => Expr | undefined>([
  [js.JS_LESS, comparison('<')],
  [js.JS_AT_MOST, comparison('<=')],
  [js.JS_EQUAL, comparison('=')],
  [js.TO_INT32, toInt32],
  [js.FROM_NUMBER, fromNumber],
  [UTF16_LESS, ({ args }) => (args.some(isBelowSurrogates) ? compare('<', args[0], args[1]) : undefined)],
  ...[js.TO_NUMBER, js.JS_ADD, js.JS_SUBTRACT, js.JS_MULTIPLY, js.JS_REMAINDER, js.JS_MIN, js.JS_MAX].map(
    (operation) => [operation, arithmetic] as const,
  ),
]);

/** One of JavaScript's operations in SQL's primitives, where what is known of its operands makes the two agree. */
export const narrowed = (expr: Call): Expr | undefined => RULES.get(expr.operation)?.(expr);
