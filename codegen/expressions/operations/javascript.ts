import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import * as js from '../../../ir/expressions/javascript/numbers.ts';
import { INT64, SAFE_INTEGERS } from '../../../ir/range.ts';
import { notSafe } from '../../../ir/types/definitions/integers.ts';
import { outOfRange } from '../../../ir/types/invalid.ts';
import { typeName } from '../../../ir/types.ts';
import type { Kernel } from '../../kernel.ts';
import { liesWithin } from '../../values/compare.ts';
import { asExact, asFloat, asI32, asInt, convert, type Native } from '../../values/native.ts';
import type { Code } from '../../wasm/code.ts';
import { F64, f64 } from '../../wasm/float.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { type CallEmitter, skippingNulls, strict } from '../strict.ts';
import { checkedExact } from './exact.ts';

const ON_DOUBLES = new Map<Operation, (a: F64, b: F64, code: Code) => Native>([
  [js.JS_ADD, (a, b) => a.add(b)],
  [js.JS_SUBTRACT, (a, b) => a.sub(b)],
  [js.JS_MULTIPLY, (a, b) => a.mul(b)],
  [js.JS_DIVIDE, (a, b) => a.div(b)],
  [js.JS_REMAINDER, remainder],
  [js.JS_MIN, (a, b) => a.min(b)],
  [js.JS_MAX, (a, b) => a.max(b)],
  [js.JS_SQRT, (a) => a.apply('sqrt')],
  [js.JS_FROUND, (a) => a.roundedToFloat()],
  [js.JS_LESS, (a, b) => a.lt(b)],
  [js.JS_AT_MOST, (a, b) => a.le(b)],
  [js.JS_EQUAL, (a, b) => a.eq(b)],
  [
    js.JS_ROUND,
    (a, _, code) => {
      const up = code.let('up', a.apply('ceil'));
      return select(a.lt(up.sub(0.5)), up.sub(1), up);
    },
  ],
]);

const ON_INTEGERS = new Map<Operation, (a: I32, b: I32) => Native>([
  [js.TO_INT32, (a) => a],
  [js.JS_IMUL, (a, b) => a.mul(b)],
  [js.SHIFT_LEFT, (a, b) => a.shl(b)],
  [js.SHIFT_RIGHT, (a, b) => a.shr(b)],
  [js.SHIFT_UNSIGNED, (a, b) => a.shrU(b).to(64, true)],
]);

/** JavaScript's operations on numbers, most of which are WebAssembly's own. */
export function javaScriptEmitter({ operation }: Call): CallEmitter | undefined {
  const onDoubles = ON_DOUBLES.get(operation);
  if (onDoubles) {
    return (call, scope) =>
      strict(call, scope, true, ([a, b = a]) => onDoubles(asFloat(a), asFloat(b), scope.kernel.code));
  }
  const onIntegers = ON_INTEGERS.get(operation);
  if (onIntegers)
    return (call, scope) => strict(call, scope, true, ([a, b = i32(0)]) => onIntegers(lowBits(a), asI32(b)));
  if (operation === js.TO_NUMBER) return skippingNulls(toDouble);
  return operation === js.FROM_NUMBER ? skippingNulls(toInteger) : undefined;
}

/** Taking away the multiples of 2^32 is exact. It makes an infinity NaN, which converts to 0. */
function lowBits(value: Native): I32 {
  if (!(value instanceof F64)) return asI32(value);
  const high = value.mul(2 ** -32).apply('trunc');
  return asI32(value.sub(high.mul(2 ** 32)).truncated());
}

/** WebAssembly has no remainder of doubles. Integers take that of integers; the rest long division, which is exact. */
function remainder(a: F64, b: F64, code: Code): F64 {
  const rest = code.variable('rest', a.apply('abs'));
  const divisor = code.let('divisor', b.apply('abs'));
  const isInteger = (value: F64) => value.lt(2 ** 63).and(value.apply('trunc').eq(value));
  code.block('remainder', (done) => {
    code.when(rest.lt(Infinity).and(f64(0).lt(divisor)).not(), () => {
      rest.set(f64(Number.NaN));
      done.jump();
    });
    code.when(isInteger(rest).and(isInteger(divisor)), () => {
      rest.set(F64.from(rest.truncated().remU(divisor.truncated())));
      done.jump();
    });
    const multiple = code.variable('multiple', divisor);
    code.while('double', multiple.mul(2).le(rest), () => multiple.set(multiple.mul(2)));
    code.while('halve', divisor.le(rest), () => {
      rest.set(select<F64>(multiple.le(rest), rest.sub(multiple), rest));
      multiple.set(multiple.mul(0.5));
    });
  });
  return rest.withSignOf(a);
}

function toDouble(kernel: Kernel, [integer]: Native[], { args }: Call): F64 {
  const isSafe = liesWithin(kernel, asExact(integer), domainOf(args[0]).range, SAFE_INTEGERS);
  if (isSafe) kernel.failWhen(isSafe.not(), 'not_safe', notSafe);
  return F64.from(asInt(convert(integer, 'i64')));
}

function toInteger(kernel: Kernel, [operand]: Native[], { type }: Call): Native {
  const value = asFloat(operand);
  const isWhole = value.apply('trunc').sub(value).eq(0);
  kernel.failWhen(isWhole.not(), `not_whole:${typeName(type)}`, () => js.notWhole(type));
  kernel.failWhen(value.lt(-(2 ** 63)).or(f64(2 ** 63).le(value)), `out_of_range:${typeName(type)}`, () =>
    outOfRange(type),
  );
  return checkedExact(kernel, value.truncated(), INT64, type);
}
