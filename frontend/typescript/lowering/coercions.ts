import { call, caseOf, coalesce, compare, FALSE, isNull, literal, not } from '../../../ir/expressions/build.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { JS_LESS, TO_INT32, TO_NUMBER } from '../../../ir/expressions/javascript/numbers.ts';
import { PRINT_NUMBER } from '../../../ir/expressions/javascript/strings.ts';
import { EXACT_TO_FLOAT, FLOAT_ABS } from '../../../ir/expressions/primitives/float.ts';
import { operation, TOTAL } from '../../../ir/functions/operation.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { isExactNumber, scaleOf } from '../../../ir/functions/typing/type-classes.ts';
import { BOOLEAN, DOUBLE, descriptionOf, INTEGER, typeName, VARCHAR } from '../../../ir/types.ts';
import { OutsideSubset } from '../syntax.ts';
import type { RoutineBuilder } from './builder.ts';
import { constant, isScalar, type JsValue, typeOf } from './values.ts';

const PARSE_NUMBER = operation('Number', (text: string) => Number(text), TOTAL);

const onlyComparable = ({ type }: Expr) =>
  new OutsideSubset(
    `a ${typeName(type)} can only be compared or passed on${descriptionOf(type).javascript.type === 'Date' ? '; getTime() gives its number' : ''}`,
  );

const ifNull = (value: Expr, replacement: Expr): Expr =>
  domainOf(value).nullable ? coalesce([value, replacement]) : value;

/** `Number(value)`, except that null stays. */
export function asDouble(value: Expr): Expr {
  const { type } = value;
  if (typeOf(value) === 'other') throw onlyComparable(value);
  if (typeOf(value) === 'string') return call(PARSE_NUMBER, DOUBLE, value);
  if (type.kind === 'boolean') return call(EXACT_TO_FLOAT, DOUBLE, value);
  return isExactNumber(type) && scaleOf(type) === 0 ? call(TO_NUMBER, DOUBLE, value) : convert(value, DOUBLE);
}

export const toNumber = (value: Expr, { propagatesNull }: RoutineBuilder): Expr =>
  propagatesNull ? asDouble(value) : ifNull(asDouble(value), constant(0));

export const toInt32 = (value: Expr, builder: RoutineBuilder): Expr =>
  call(TO_INT32, INTEGER, toNumber(value, builder));

function asText(value: Expr): Expr {
  if (typeOf(value) === 'string' || typeOf(value) === 'null') return convert(value, VARCHAR);
  if (typeOf(value) !== 'boolean') return call(PRINT_NUMBER, VARCHAR, asDouble(value));
  const branches = [[value, constant('true')] as const, [not(value), constant('false')] as const];
  return caseOf(branches, domainOf(value).nullable ? literal(VARCHAR, null) : constant(''));
}

export const toText = (value: Expr, { propagatesNull }: RoutineBuilder): Expr =>
  propagatesNull ? asText(value) : ifNull(asText(value), constant('null'));

/** Whether a value is truthy. Only a boolean's NULL can propagate. */
export function toBoolean(value: JsValue, { propagatesNull }: RoutineBuilder): Expr {
  if (!isScalar(value)) return constant(value.kind !== 'undefined');
  switch (typeOf(value)) {
    case 'boolean':
      return propagatesNull ? value : ifNull(value, FALSE);
    case 'number':
      return ifNull(call(JS_LESS, BOOLEAN, constant(0), call(FLOAT_ABS, DOUBLE, asDouble(value))), FALSE);
    case 'string':
      return ifNull(compare('<>', value, constant('')), FALSE);
    case 'null':
    case 'other':
      return not(isNull(value));
  }
}
