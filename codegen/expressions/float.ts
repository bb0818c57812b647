import type { Call, Operation } from '../../ir/expressions/expression.ts';
import { divisionByZero, outOfRange } from '../../ir/expressions/primitives/exact.ts';
import * as float from '../../ir/expressions/primitives/float.ts';
import { INT64 } from '../../ir/range.ts';
import { typeName } from '../../ir/types.ts';
import type { Kernel } from '../kernel.ts';
import { asExact, asFloat, type Native, type SqlValue } from '../values/native.ts';
import { Wide } from '../values/wide.ts';
import { F64, type FloatUnary, f64 } from '../wasm/float.ts';
import { allOf, type I32 } from '../wasm/int.ts';
import { checkedExact } from './exact.ts';
import { callPlain } from './host-call.ts';
import type { Scope } from './scope.ts';
import { exprElement, strict, variableFor } from './strict.ts';

const TOTAL = new Map<Operation, FloatUnary>([
  [float.FLOAT_NEGATE, 'neg'],
  [float.FLOAT_ABS, 'abs'],
  [float.FLOAT_FLOOR, 'floor'],
  [float.FLOAT_CEIL, 'ceil'],
  [float.FLOAT_TRUNC, 'trunc'],
  [float.FLOAT_ROUND, 'nearest'],
]);

const CHECKED = new Map<Operation, (a: F64, b: F64, kernel: Kernel) => F64>([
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

export function emitFloat(call: Call, scope: Scope): SqlValue | undefined {
  const { kernel } = scope;
  const { operation, type } = call;
  const total = TOTAL.get(operation);
  if (total) return strict(call, scope, true, ([a]) => asFloat(a).apply(total));
  if (operation === float.EXACT_TO_FLOAT) {
    return strict(call, scope, exprElement(call.args[0]) !== 'i128', ([a]) => toFloat(call, scope, a));
  }
  if (operation === float.FLOAT_TO_EXACT) return strict(call, scope, false, ([a]) => toExact(call, scope, asFloat(a)));
  const compute = CHECKED.get(operation);
  if (!compute) return undefined;
  return strict(call, scope, false, (args) => {
    const operands = args.map(asFloat);
    const exactResult = compute(operands[0], operands[1], kernel);
    const result = kernel.code.let('result', type.kind === 'real' ? exactResult.roundedToFloat() : exactResult);
    kernel.code.when(result.apply('abs').eq(Infinity), () => {
      const wereFinite = allOf(operands.map((operand) => operand.apply('abs').lt(Infinity)));
      kernel.failWhen(wereFinite, `out_of_range:${typeName(type)}`, () => outOfRange(type));
    });
    return result;
  });
}

/** Converts inline within 64 bits, and in JavaScript beyond. */
function within64(call: Call, scope: Scope, operand: Native, fits: I32, inline: () => Native): Native {
  const result = variableFor(call, scope);
  scope.kernel.code.when(
    fits,
    () => result.set({ native: inline() }),
    () => result.set(callPlain(scope.kernel, call, [{ native: operand }])),
  );
  return result.native;
}

function toFloat(call: Call, scope: Scope, operand: Native): Native {
  const value = asExact(operand);
  return value instanceof Wide
    ? within64(call, scope, value, value.fits64(), () => F64.from(value.low))
    : F64.from(value);
}

function toExact(call: Call, scope: Scope, value: F64): Native {
  const inline = () => checkedExact(scope.kernel, value.apply('nearest').truncated(), INT64, call.type);
  return within64(call, scope, value, value.apply('abs').lt(f64(2 ** 63)), inline);
}
