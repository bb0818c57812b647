import type ts from 'typescript';
import { literal } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isNumber, UNRESOLVED } from '../../../ir/functions/typing/type-classes.ts';
import { BOOLEAN, DOUBLE, VARCHAR } from '../../../ir/types.ts';
import { OutsideSubset } from '../syntax.ts';

/**
 * What a JavaScript expression stands for while its function is lowered. Only scalars exist when the query runs:
 * objects, arrays and functions are taken apart here, so they cannot be changed.
 */
export type JsValue =
  | Expr
  | { readonly kind: 'object'; readonly fields: ReadonlyMap<string, JsValue> }
  | { readonly kind: 'array'; readonly items: readonly JsValue[] }
  | { readonly kind: 'function'; call(args: readonly JsValue[]): JsValue }
  | { readonly kind: 'undefined' };

export const UNDEFINED: JsValue = { kind: 'undefined' };
export const NULL = literal(UNRESOLVED, null);

export const isScalar = (value: JsValue): value is Expr => 'type' in value;

export function scalar(value: JsValue, node?: ts.Node): Expr {
  if (isScalar(value)) return value;
  throw new OutsideSubset(`a number, string or boolean is needed, not ${value.kind}`, node);
}

/** The JavaScript type of a scalar's values other than null. Dates and the like are `other`. */
export function typeOf({ type }: Expr): 'number' | 'string' | 'boolean' | 'null' | 'other' {
  if (type === UNRESOLVED) return 'null';
  if (type.kind === 'varchar') return 'string';
  return type.kind === 'boolean' ? 'boolean' : isNumber(type) ? 'number' : 'other';
}

export function constant(value: number | string | boolean, parameter = false): Expr {
  if (typeof value !== 'string') return literal(typeof value === 'number' ? DOUBLE : BOOLEAN, Number(value), parameter);
  if (/\p{Surrogate}/u.test(value)) throw new OutsideSubset('a string holds half of a surrogate pair');
  return literal(VARCHAR, value, parameter);
}
