import type { Call, Operation } from '../expressions/expression.ts';
import type { FormatElement } from '../format.ts';
import type { Scalar } from '../scalar.ts';
import { callPrebuilt } from './call.ts';
import type { ParameterKind, PrebuiltFunction, PrebuiltOperation } from './function.ts';

/** An operation whose code stands in `codegen/prebuilt`. If that may give NULL, the traits must say `yieldsNull`. */
export function prebuiltOperation<const Parameters extends readonly ParameterKind[], Result extends FormatElement>(
  prebuilt: PrebuiltFunction<Parameters, Result>,
  traits: Partial<Omit<Operation, 'evaluate' | 'prebuilt'>> = {},
): PrebuiltOperation<Parameters, Result> {
  const evaluate = (operands: readonly Scalar[], call: Call) =>
    callPrebuilt(prebuilt, call, 1, (at) => operands[at])[0];
  return { name: prebuilt.name, evaluate, prebuilt, ...traits };
}
