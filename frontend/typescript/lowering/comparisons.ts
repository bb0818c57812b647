import { and, call, coalesce, compare, FALSE, isNull, not } from '../../../ir/expressions/build.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { wholeOf } from '../../../ir/expressions/javascript/integers.ts';
import { JS_AT_MOST, JS_EQUAL, JS_LESS } from '../../../ir/expressions/javascript/numbers.ts';
import { UTF16_LESS } from '../../../ir/expressions/javascript/strings.ts';
import { cast } from '../../../ir/functions/typing/casts.ts';
import { compareValues } from '../../../ir/functions/typing/comparison.ts';
import { isExactNumber } from '../../../ir/functions/typing/type-classes.ts';
import { BOOLEAN, descriptionOf } from '../../../ir/types.ts';
import type { RoutineBuilder } from './builder.ts';
import { asDouble, toNumber } from './coercions.ts';
import { constant, isScalar, type JsValue, scalar, typeOf } from './values.ts';

/** A string that meets a value which results show as one, such as a TIME, is read in that value's type. */
function readBeside(value: Expr, other: Expr): Expr {
  const showsAsString = typeOf(other) === 'other' && descriptionOf(other.type).javascript.type === 'string';
  return showsAsString && typeOf(value) === 'string' ? cast(value, other.type) : value;
}

/** A query's dates, decimals and large integers are compared as they are stored, which a double might round. */
function asStored(operator: '=' | '<' | '<=', a: Expr, b: Expr, builder: RoutineBuilder): Expr | undefined {
  const isStored = (value: Expr) => isExactNumber(value.type) || typeOf(value) === 'other';
  const isPlainNumber = (value: Expr) => value.kind === 'literal' && Number.isFinite(value.value);
  const operands = [a, b];
  if (!builder.propagatesNull || !operands.some(isStored)) return undefined;
  if (!operands.every((value) => isStored(value) || isPlainNumber(value))) return undefined;
  const [left, right] = operands.map((value) => {
    const whole = value.type.kind === 'double' && wholeOf(value);
    return whole ? whole.expr : value;
  });
  return compareValues(operator, left, right);
}

/** `a < b`, or `a <= b`. */
export function ordered(operator: '<' | '<=', a: Expr, b: Expr, builder: RoutineBuilder): Expr {
  if (typeOf(a) === 'string' && typeOf(b) === 'string') {
    const [x, y] = [builder.present(a), builder.present(b)];
    return operator === '<' ? call(UTF16_LESS, BOOLEAN, x, y) : not(call(UTF16_LESS, BOOLEAN, y, x));
  }
  return (
    asStored(operator, readBeside(a, b), readBeside(b, a), builder) ??
    call(operator === '<' ? JS_LESS : JS_AT_MOST, BOOLEAN, toNumber(a, builder), toNumber(b, builder))
  );
}

/** `value == null`. */
export function isNullish(value: JsValue): Expr {
  if (!isScalar(value)) return constant(value.kind === 'undefined');
  return typeOf(value) === 'null' ? constant(true) : domainOf(value).nullable ? isNull(value) : FALSE;
}

function equalIfPresent(a: Expr, b: Expr, strict: boolean, builder: RoutineBuilder): Expr {
  if (strict && typeOf(a) !== typeOf(b)) return FALSE;
  if (typeOf(a) === typeOf(b) && (typeOf(a) === 'string' || typeOf(a) === 'boolean')) return compare('=', a, b);
  return asStored('=', a, b, builder) ?? call(JS_EQUAL, BOOLEAN, asDouble(a), asDouble(b));
}

/** `a === b`, or `a == b`. */
export function equal(left: JsValue, right: JsValue, strict: boolean, builder: RoutineBuilder): Expr {
  const bothNullish = and([isNullish(left), isNullish(right)]);
  if (left.kind === 'undefined' || right.kind === 'undefined') {
    return strict ? constant(left.kind === right.kind) : bothNullish;
  }
  const [a, b] = [scalar(left), scalar(right)];
  if (typeOf(a) === 'null' || typeOf(b) === 'null') return bothNullish;
  const ifPresent = equalIfPresent(readBeside(a, b), readBeside(b, a), strict, builder);
  if (builder.propagatesNull || !(domainOf(a).nullable || domainOf(b).nullable)) return ifPresent;
  return ifPresent === FALSE ? bothNullish : coalesce([ifPresent, bothNullish]);
}
