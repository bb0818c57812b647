import { call, literal } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { CONVERT, DIVIDE_ROUND, MULTIPLY } from '../../expressions/primitives/exact.ts';
import { EXACT_TO_FLOAT, FLOAT_CONVERT, FLOAT_DIVIDE, FLOAT_TO_EXACT } from '../../expressions/primitives/float.ts';
import { NUMERAL_BYTES } from '../../prebuilt/abi.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { refuseResult } from '../../prebuilt/time-function.ts';
import { parseScalar } from '../../scalar.ts';
import { nearestFloat, reliableDigits } from '../../types/forms/float.ts';
import { outOfRange } from '../../types/invalid.ts';
import { boundsOf, DOUBLE, decimal, MAX_DECIMAL_DIGITS, type SqlType, sameType } from '../../types.ts';
import { doubleLiteral, integerLiteral, powerOfTen } from './constants.ts';
import { withoutNoise } from './quotients.ts';
import { isFloat, QUOTIENT, scaleOf } from './type-classes.ts';

/** Multiplies or divides the integer that holds an exact value by 10^`digits`. */
export function byPowerOfTen(applied: Operation, type: SqlType, value: Expr, digits: number): Expr {
  if (digits === 0) return sameType(value.type, type) ? value : call(CONVERT, type, value);
  if (digits < MAX_DECIMAL_DIGITS) return call(applied, type, value, integerLiteral(powerOfTen(digits)));
  // No type holds 10^38.
  const partly = byPowerOfTen(applied, decimal(MAX_DECIMAL_DIGITS, 0), value, digits - 1);
  return byPowerOfTen(applied, type, partly, 1);
}

/** The nearest double to the integer that holds an exact value. */
export function unscaledDouble(value: Expr): Expr {
  return call(EXACT_TO_FLOAT, DOUBLE, value);
}

function exactToFloat(value: Expr, type: SqlType): Expr {
  const scale = scaleOf(value.type);
  const divided = call(FLOAT_DIVIDE, type, unscaledDouble(value), doubleLiteral(Number(powerOfTen(scale))));
  if (value.kind === 'literal' && value.value !== null) {
    // The rounding of a quotient may need the digits that a double would lose.
    if (type === QUOTIENT && String(value.value).length > reliableDigits(type)) return divided;
    return literal(type, nearestFloat(type, `${value.value}e-${scale}`), value.parameter);
  }
  if (scale > 0) return divided;
  return type.kind === 'real' ? call(FLOAT_CONVERT, type, unscaledDouble(value)) : call(EXACT_TO_FLOAT, type, value);
}

/** As in PostgreSQL, only the reliable digits count, so 0.1 + 0.2 becomes 0.3. Halves round away from zero. */
export const FLOAT_TO_DECIMAL: Operation = {
  name: 'to_decimal',
  evaluate([value], { type, args }) {
    if (!Number.isFinite(value)) throw outOfRange(type);
    return parseScalar(type, Number(value).toPrecision(reliableDigits(args[0].type)));
  },
};

/** The same for a REAL, whose last reliable digit is often followed by just a half. That goes to even. */
export const REAL_TO_DECIMAL = prebuiltOperation(
  {
    set: 'formats',
    name: 'real_to_decimal',
    parameters: ['f64'],
    result: 'i128',
    prepare: (_, { type }) => ({
      constants: Int32Array.of(scaleOf(type), String(boundsOf(type).max).length),
      scratchBytes: NUMERAL_BYTES,
    }),
    otherwise: refuseResult,
  },
  { name: 'to_decimal' },
);

function floatToExact(value: Expr, type: SqlType): Expr {
  if (type.kind === 'decimal' && value.kind === 'literal' && value.parameter && Number.isFinite(value.value)) {
    // A caller's number means all the digits that JavaScript shows for it.
    return literal(type, parseScalar(type, String(value.value)), true);
  }
  const settled = withoutNoise(value, 'half', integerLiteral(scaleOf(type)));
  if (type.kind === 'decimal')
    return call(value.type.kind === 'real' ? REAL_TO_DECIMAL : FLOAT_TO_DECIMAL, type, settled);
  if (value.type !== QUOTIENT) return call(FLOAT_TO_EXACT, type, value);
  return call(CONVERT, type, call(FLOAT_TO_DECIMAL, decimal(MAX_DECIMAL_DIGITS, 0), settled));
}

/** Converts between any two number types, rounding if need be. */
export function castNumber(value: Expr, type: SqlType): Expr {
  if (isFloat(value.type)) return isFloat(type) ? call(FLOAT_CONVERT, type, value) : floatToExact(value, type);
  if (isFloat(type)) return exactToFloat(value, type);
  const gained = scaleOf(type) - scaleOf(value.type);
  return byPowerOfTen(gained > 0 ? MULTIPLY : DIVIDE_ROUND, type, value, Math.abs(gained));
}
