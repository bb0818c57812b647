import type { Call } from '../../../ir/expressions/expression.ts';
import { EXTREME_SIGNS, NULL_IF } from '../../../ir/functions/scalar/conditional.ts';
import { descriptionOf } from '../../../ir/types.ts';
import { equal, less } from '../../values/compare.ts';
import { pinValue } from '../../values/native.ts';
import { anyOf, i32 } from '../../wasm/int.ts';
import { type CallEmitter, variableFor } from '../strict.ts';

// The functions that pick one of their operands, where these are too many or too large to be written as a CASE.

const extreme =
  (sign: number): CallEmitter =>
  (call, scope) => {
    const { kernel } = scope;
    const { code } = kernel;
    const [best, isFound] = [variableFor(call, scope), code.variable('isFound', i32(0))];
    best.isNull?.set(i32(1));
    for (const { native, isNull = i32(0) } of call.args.map((arg) => scope.value(arg)))
      code.when(isNull.not(), () => {
        const isBetter = code.variable('isBetter', i32(1));
        code.when(isFound, () =>
          isBetter.set(sign > 0 ? less(kernel, best.native, native) : less(kernel, native, best.native)),
        );
        code.when(isBetter, () => best.set({ native }));
        isFound.set(i32(1));
      });
    return best;
  };

const nullIf: CallEmitter = (call, scope) => {
  const { code } = scope.kernel;
  const [a, b] = call.args.map((arg) => pinValue(code, 'operand', scope.value(arg)));
  const result = variableFor(call, scope);
  result.set(a);
  code.when(anyOf([a.isNull, b.isNull])?.not() ?? i32(1), () =>
    result.isNull?.set(equal(scope.kernel, a.native, b.native)),
  );
  return result;
};

export function pickEmitter({ operation, type }: Call): CallEmitter | undefined {
  const sign = EXTREME_SIGNS.get(operation);
  if (sign) return extreme(sign);
  return operation === NULL_IF && !descriptionOf(type).comparisonKey ? nullIf : undefined;
}
