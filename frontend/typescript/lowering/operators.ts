import ts from 'typescript';
import { call, exactLiteral, not } from '../../../ir/expressions/build.ts';
import type { Expr, Operation } from '../../../ir/expressions/expression.ts';
import * as js from '../../../ir/expressions/javascript/numbers.ts';
import { ADD_STRINGS } from '../../../ir/expressions/javascript/strings.ts';
import { BIT_AND, BIT_OR, BIT_XOR } from '../../../ir/expressions/primitives/exact.ts';
import { EXACT_TO_FLOAT, FLOAT_NEGATE } from '../../../ir/expressions/primitives/float.ts';
import { BIGINT, DOUBLE, INTEGER, VARCHAR } from '../../../ir/types.ts';
import type { RoutineBuilder } from './builder.ts';
import { toInt32, toNumber, toText } from './coercions.ts';
import { equal, ordered } from './comparisons.ts';
import { constant, type JsValue, scalar, typeOf } from './values.ts';

type Binary<Operand = Expr> = (a: Operand, b: Operand, builder: RoutineBuilder) => Expr;

export const onDoubles =
  (operation: Operation): Binary =>
  (a, b, builder) =>
    call(operation, DOUBLE, toNumber(a, builder), toNumber(b, builder));

export const onInt32s =
  (operation: Operation, type = INTEGER): Binary =>
  (a, b, builder) =>
    call(EXACT_TO_FLOAT, DOUBLE, call(operation, type, toInt32(a, builder), toInt32(b, builder)));

export const concatenate: Binary = (a, b, builder) =>
  call(ADD_STRINGS, VARCHAR, toText(a, builder), toText(b, builder));

const plus: Binary = (a, b, builder) => {
  if (typeOf(a) !== 'string' && typeOf(b) !== 'string') return onDoubles(js.JS_ADD)(a, b, builder);
  // A string that turns out to be null would make this an addition.
  const [x, y] = [a, b].map((value) => (typeOf(value) === 'string' ? builder.present(value) : value));
  return concatenate(x, y, builder);
};

export const power: Binary = (a, b, builder) =>
  b.kind === 'literal' && b.value === 2
    ? onDoubles(js.JS_MULTIPLY)(a, a, builder)
    : onDoubles(js.JS_POWER)(a, b, builder);

const ON_SCALARS: Readonly<Record<string, Binary>> = {
  '+': plus,
  '-': onDoubles(js.JS_SUBTRACT),
  '*': onDoubles(js.JS_MULTIPLY),
  '/': onDoubles(js.JS_DIVIDE),
  '%': onDoubles(js.JS_REMAINDER),
  '**': power,
  '&': onInt32s(BIT_AND),
  '|': onInt32s(BIT_OR),
  '^': onInt32s(BIT_XOR),
  '<<': onInt32s(js.SHIFT_LEFT),
  '>>': onInt32s(js.SHIFT_RIGHT),
  '>>>': onInt32s(js.SHIFT_UNSIGNED, BIGINT),
  '<': (a, b, builder) => ordered('<', a, b, builder),
  '<=': (a, b, builder) => ordered('<=', a, b, builder),
  '>': (a, b, builder) => ordered('<', b, a, builder),
  '>=': (a, b, builder) => ordered('<=', b, a, builder),
};

/** The operators that evaluate both their operands, by their text. */
export const BINARY = new Map<string, Binary<JsValue>>([
  ...Object.entries(ON_SCALARS).map(([text, apply]): [string, Binary<JsValue>] => [
    text,
    (a, b, builder) => apply(scalar(a), scalar(b), builder),
  ]),
  ['===', (a, b, builder) => equal(a, b, true, builder)],
  ['==', (a, b, builder) => equal(a, b, false, builder)],
  ['!==', (a, b, builder) => not(equal(a, b, true, builder))],
  ['!=', (a, b, builder) => not(equal(a, b, false, builder))],
]);

export const UNARY = new Map<ts.SyntaxKind, (operand: Expr, builder: RoutineBuilder) => Expr>([
  [ts.SyntaxKind.PlusToken, toNumber],
  [
    ts.SyntaxKind.MinusToken,
    (a, builder) =>
      a.kind === 'literal' && a.type === DOUBLE
        ? constant(-Number(a.value), a.parameter)
        : call(FLOAT_NEGATE, DOUBLE, toNumber(a, builder)),
  ],
  [ts.SyntaxKind.TildeToken, (a, builder) => onInt32s(BIT_XOR)(a, exactLiteral(INTEGER, -1), builder)],
]);
