import { contains, type Range, SAFE_INTEGERS } from '../../range.ts';
import { BIGINT, INTEGER } from '../../types.ts';
import { call, caseOf, compare, exactLiteral } from '../build.ts';
import { domainOf, mayBeZero, mayOverflow } from '../domain.ts';
import type { Call, Expr, Operation } from '../expression.ts';
import { decided, derived } from '../parameter-trace.ts';
import { ABS, ADD, CONVERT, DIVIDE, DIVIDE_FLOOR, MODULO, MULTIPLY, SUBTRACT } from '../primitives/exact.ts';
import * as float from '../primitives/float.ts';
import { memoised } from '../traverse.ts';
import * as js from './numbers.ts';

/** An exact expression with the value of a double. */
export interface ExactEquivalent {
  readonly expr: Expr;
  /** The double may be -0 where the integer is 0. */
  readonly losesSign: boolean;
}

const ZERO = exactLiteral(INTEGER, 0);
const rangeOf = (expr: Expr): Range => domainOf(expr).range;
const mayBeNegative = ({ expr, losesSign }: ExactEquivalent): boolean => losesSign || rangeOf(expr).min < 0n;
const widened = (expr: Expr): Expr => (expr.type.kind === 'bigint' ? expr : call(CONVERT, BIGINT, expr));

function applied(operation: Operation, losesSign: boolean, ...operands: ExactEquivalent[]): ExactEquivalent {
  return { expr: call(operation, BIGINT, ...operands.map(({ expr }) => expr)), losesSign };
}

const extreme = (operator: '<' | '>') => (a: ExactEquivalent, b: ExactEquivalent) =>
  domainOf(a.expr).nullable || domainOf(b.expr).nullable
    ? undefined
    : {
        expr: caseOf([[compare(operator, a.expr, b.expr), widened(a.expr)]], widened(b.expr)),
        losesSign: a.losesSign || b.losesSign,
      };

/** Each operation on integers. A negative number gives -0 when it meets 0 in a product, or leaves no remainder. */
const RULES = new Map<Operation, (a: ExactEquivalent, b: ExactEquivalent) => ExactEquivalent | undefined>([
  [js.JS_ADD, (a, b) => applied(ADD, a.losesSign && b.losesSign, a, b)],
  [js.JS_SUBTRACT, (a, b) => applied(SUBTRACT, a.losesSign, a, b)],
  [
    js.JS_MULTIPLY,
    (a, b) => {
      const meetsZero = (x: ExactEquivalent, y: ExactEquivalent) =>
        x.losesSign || (mayBeNegative(x) && mayBeZero(y.expr));
      return applied(MULTIPLY, meetsZero(a, b) || meetsZero(b, a), a, b);
    },
  ],
  [js.JS_REMAINDER, (a, b) => (mayBeZero(b.expr) ? undefined : applied(MODULO, mayBeNegative(a), a, b))],
  [js.JS_MIN, extreme('<')],
  [js.JS_MAX, extreme('>')],
  [float.FLOAT_NEGATE, (a) => applied(SUBTRACT, mayBeZero(a.expr), { expr: ZERO, losesSign: false }, a)],
  [float.FLOAT_ABS, (a) => applied(ABS, false, a)],
  ...[float.FLOAT_FLOOR, float.FLOAT_CEIL, float.FLOAT_TRUNC, js.JS_ROUND].map(
    (each) => [each, (a: ExactEquivalent) => a] as const,
  ),
]);

/** A quotient of safe integers is never rounded as far as the next integer, so cutting it is integer division. */
export function quotientOf(expr: Expr, division: Operation): ExactEquivalent | undefined {
  if (expr.kind !== 'call' || expr.operation !== js.JS_DIVIDE) return undefined;
  const [a, b] = expr.args.map(wholeOf);
  if (!a || !b || mayBeZero(b.expr)) return undefined;
  return applied(division, mayBeNegative(a) || mayBeNegative(b), a, b);
}

function wholeOfCall({ operation, args }: Call): ExactEquivalent | undefined {
  if (operation === float.EXACT_TO_FLOAT || operation === js.TO_NUMBER) return { expr: args[0], losesSign: false };
  const division = operation === float.FLOAT_FLOOR ? DIVIDE_FLOOR : operation === float.FLOAT_TRUNC && DIVIDE;
  const quotient = division && quotientOf(args[0], division);
  const rule = RULES.get(operation);
  if (quotient || !rule) return quotient || undefined;
  const operands = args.map(wholeOf);
  return operands.every((operand) => operand !== false) ? rule(operands[0], operands[1]) : undefined;
}

function wholeOfChoice(expr: Expr): ExactEquivalent | undefined {
  const isCondition = (at: number) => expr.kind === 'case' && at % 2 === 0 && at < expr.args.length - 1;
  const parts = expr.args.map((arg, at) => (isCondition(at) ? { expr: arg, losesSign: false } : wholeOf(arg)));
  if (!parts.every((part) => part !== false)) return undefined;
  const args = parts.map((part, at) => (isCondition(at) ? part.expr : widened(part.expr)));
  return { expr: { ...expr, type: BIGINT, args }, losesSign: parts.some((part) => part.losesSign) };
}

function candidateFor(expr: Expr): ExactEquivalent | undefined {
  if (expr.kind === 'call') return wholeOfCall(expr);
  if (expr.kind === 'case' || expr.kind === 'coalesce') return wholeOfChoice(expr);
  const integer = derived([expr], ([plain]) => integerOf(plain));
  const isNegativeZero = ([plain]: readonly Expr[]) => plain.kind === 'literal' && Object.is(plain.value, -0);
  return integer && { expr: integer, losesSign: decided([expr], isNegativeZero) };
}

function integerOf(expr: Expr): Expr | undefined {
  if (expr.kind !== 'literal') return undefined;
  const { value, parameter } = expr;
  if (value === null) return { ...expr, type: INTEGER };
  if (typeof value !== 'number' || !Number.isSafeInteger(value)) return undefined;
  return { ...exactLiteral((value | 0) === value ? INTEGER : BIGINT, value + 0), parameter };
}

/**
 * The integer arithmetic that a double expression amounts to, if the domains prove that no step of it is rounded.
 * Integers take narrower SIMD lanes than doubles, and a scan can test them while they are packed.
 */
export const wholeOf: (expr: Expr) => ExactEquivalent | false = memoised((expr) => {
  const whole = candidateFor(expr);
  if (!whole || (whole.expr.kind === 'call' && mayOverflow(whole.expr))) return false;
  return contains(SAFE_INTEGERS, rangeOf(whole.expr)) && whole;
});
