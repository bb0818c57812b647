import type { Call } from '../../../ir/expressions/expression.ts';
import { asInt } from '../../values/native.ts';
import { F64 } from '../../wasm/float.ts';
import { inlineOrPlain } from '../host-call.ts';
import { type CallEmitter, skippingNulls } from '../strict.ts';

/** Passes doubles straight to an import. Unless nothing can fail, a result that is not finite is looked into. */
export function hostMathEmitter({ operation: { hostMath, total } }: Call): CallEmitter | undefined {
  if (!hostMath) return undefined;
  return skippingNulls((kernel, args, call) => {
    const doubles = args.map((arg) => (arg instanceof F64 ? arg : F64.from(asInt(arg))));
    const result = kernel.callMath(hostMath, doubles);
    return total ? result : inlineOrPlain(kernel, call, args, result.apply('abs').lt(Infinity), () => result);
  });
}
