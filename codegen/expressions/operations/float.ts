import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import { divisionByZero } from '../../../ir/expressions/primitives/exact.ts';
import * as float from '../../../ir/expressions/primitives/float.ts';
import { powerOfTen } from '../../../ir/functions/typing/constants.ts';
import { FLOAT_TO_DECIMAL } from '../../../ir/functions/typing/number-casts.ts';
import { scaleOf } from '../../../ir/functions/typing/type-classes.ts';
import { INT64 } from '../../../ir/range.ts';
import { outOfRange } from '../../../ir/types/invalid.ts';
import { boundsOf, typeName } from '../../../ir/types.ts';
import type { Kernel } from '../../kernel.ts';
import { asExact, asFloat } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import { F64, type FloatUnary, f64 } from '../../wasm/float.ts';
import { allOf } from '../../wasm/int.ts';
import { inlineOrPlain } from '../host-call.ts';
import { type CallEmitter, exprElement, type NativeEmitter, skippingNulls, strict } from '../strict.ts';
import { checkedExact } from './exact.ts';

const TOTAL = new Map<Operation, FloatUnary>([
  [float.FLOAT_NEGATE, 'neg'],
  [float.FLOAT_ABS, 'abs'],
  [float.FLOAT_FLOOR, 'floor'],
  [float.FLOAT_CEIL, 'ceil'],
  [float.FLOAT_TRUNC, 'trunc'],
  [float.FLOAT_ROUND, 'nearest'],
]);

type FloatEmitter = (a: F64, b: F64, kernel: Kernel) => F64;

const CHECKED = new Map<Operation, FloatEmitter>([
  [float.FLOAT_CONVERT, (a) => a],
  [float.FLOAT_ADD, (a, b) => a.add(b)],
  [float.FLOAT_SUBTRACT, (a, b) => a.sub(b)],
  [float.FLOAT_MULTIPLY, (a, b) => a.mul(b)],
  [
    float.FLOAT_DIVIDE,
    (a, b, kernel) => {
      kernel.failWhen(b.eq(0).and(a.isNaN().not()), 'division_by_zero', divisionByZero);
      return a.div(b);
    },
  ],
  [
    float.FLOAT_SQRT,
    (a, _, kernel) => {
      kernel.failWhen(a.lt(0), 'negative_root', float.negativeRoot);
      return a.apply('sqrt');
    },
  ],
]);

export function floatEmitter({ operation }: Call): CallEmitter | undefined {
  if (operation === FLOAT_TO_DECIMAL) return skippingNulls(toDecimal);
  const total = TOTAL.get(operation);
  if (total) return (call, scope) => strict(call, scope, true, ([a]) => asFloat(a).apply(total));
  if (operation === float.EXACT_TO_FLOAT) return toFloat;
  const compute = CHECKED.get(operation);
  return skippingNulls(operation === float.FLOAT_TO_EXACT ? toExact : compute && checked(compute));
}

const checked =
  (compute: FloatEmitter): NativeEmitter =>
  (kernel, args, { type }) => {
    const operands = args.map(asFloat);
    const exactResult = compute(operands[0], operands[1], kernel);
    const result = kernel.code.let('result', type.kind === 'real' ? exactResult.roundedToFloat() : exactResult);
    kernel.code.when(result.apply('abs').eq(Infinity), () => {
      const wereFinite = allOf(operands.map((operand) => operand.apply('abs').lt(Infinity)));
      kernel.failWhen(wereFinite, `out_of_range:${typeName(type)}`, () => outOfRange(type));
    });
    return result;
  };

// These two convert inline within 64 bits, and in JavaScript beyond.

const toFloat: CallEmitter = (call, scope) =>
  strict(call, scope, exprElement(call.args[0]) !== 'i128', (args) => {
    const value = asExact(args[0]);
    return value instanceof Wide
      ? inlineOrPlain(scope.kernel, call, args, value.fits64(), () => F64.from(value.low))
      : F64.from(value);
  });

const toExact: NativeEmitter = (kernel, args, call) => {
  const value = asFloat(args[0]);
  const inline = () => checkedExact(kernel, value.apply('nearest').truncated(), INT64, call.type);
  return inlineOrPlain(kernel, call, args, value.apply('abs').lt(2 ** 63), inline);
};

/**
 * The cast first rounds to 15 digits, which moves a value by between 5e-16 and 5e-15 of itself at most. So a value
 * that is nearer to a half lands on it, and one that is further stays on its side. JavaScript decides the few between.
 */
const toDecimal: NativeEmitter = (kernel, args, call) => {
  const { code } = kernel;
  const value = asFloat(args[0]);
  const scaled = code.let('scaled', value.apply('abs').mul(Number(powerOfTen(scaleOf(call.type)))));
  const whole = code.let('whole', scaled.apply('floor'));
  const pastHalf = code.let('past_half', scaled.sub(whole).sub(0.5));
  const isHalf = code.let('is_half', pastHalf.apply('abs').le(scaled.mul(2e-16)));
  const isClear = isHalf.or(scaled.mul(6e-15).lt(pastHalf.apply('abs')));
  const fits = scaled.lt(Math.min(1e13, Number(boundsOf(call.type).max)));
  const rounded = () =>
    whole
      .add(F64.from(isHalf.or(f64(0).lt(pastHalf))))
      .withSignOf(value)
      .truncated();
  return inlineOrPlain(kernel, call, args, isClear.and(fits), rounded);
};
