import { exactLiteral, literal } from '../../expressions/build.ts';
import type { Expr, Literal } from '../../expressions/expression.ts';
import { simplify } from '../../expressions/simplify.ts';
import { isVolatile, memoised, treeSize } from '../../expressions/traverse.ts';
import { contains, INT32, INT64, spanning } from '../../range.ts';
import { parseScalar } from '../../scalar.ts';
import { readNumeral, scaleNumeral } from '../../types/forms/exact.ts';
import { BIGINT, DOUBLE, INTEGER, MAX_DECIMAL_DIGITS, type SqlType, VARCHAR } from '../../types.ts';
import { decimalWith } from './type-classes.ts';

/** An integer, in the first of INTEGER, BIGINT and DECIMAL that holds it. */
export function integerLiteral(value: number | bigint): Literal {
  const range = spanning(BigInt(value));
  if (contains(INT32, range)) return exactLiteral(INTEGER, value);
  return contains(INT64, range) ? exactLiteral(BIGINT, value) : numberLiteral(String(value));
}

/** A number as a DECIMAL with just the digits that it is written with, or as a DOUBLE if those are too many. */
export function numberLiteral(text: string): Literal {
  const numeral = readNumeral(text);
  if (numeral) {
    const scale = Math.max(0, numeral.scale);
    const wholeDigits = Math.max(0, numeral.digits.length - numeral.scale);
    if (wholeDigits + scale <= MAX_DECIMAL_DIGITS) {
      return literal(decimalWith(wholeDigits, scale), scaleNumeral(numeral, scale));
    }
  }
  return literal(DOUBLE, parseScalar(DOUBLE, text));
}

export const textLiteral = (text: string): Literal => literal(VARCHAR, text);
export const doubleLiteral = (value: number): Literal => literal(DOUBLE, value);
export const nullOf = (type: SqlType): Literal => literal(type, null);

/** Ten to a power from 0 to 38, as an exact integer. */
export const powerOfTen = (exponent: number): bigint => 10n ** BigInt(exponent);

const isConstant: (expr: Expr) => boolean = memoised((expr) => expr.kind !== 'column' && expr.args.every(isConstant));

/** The value of an expression that has the same one in every row, and raises no error. */
export function constantOf(expr: Expr): Literal | undefined {
  if (expr.kind === 'literal') return expr;
  const simple = expr.kind !== 'column' && isConstant(expr) ? simplify(expr) : undefined;
  return simple?.kind === 'literal' ? simple : undefined;
}

/**
 * Whether an operand may be written out several times. A volatile one would change between its uses, and nested
 * repeats of a large one would double the work of each later pass at every level.
 */
export const isRepeatable = (expr: Expr, maxNodes = 32): boolean => !isVolatile(expr) && treeSize(expr) <= maxNodes;
