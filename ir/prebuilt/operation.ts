import { expected } from '../errors.ts';
import type { Call, Operation } from '../expressions/expression.ts';
import type { FormatElement } from '../format.ts';
import { type Datum, isWide, type Scalar } from '../scalar.ts';
import { callOnce, isDeclined } from './call-once.ts';
import {
  keysOf,
  type ParameterKind,
  type PrebuiltFunction,
  type PrebuiltOperation,
  preparationOf,
} from './function.ts';

/** What turns an integer that a function returns into a scalar of the call's type, if it is not one. */
export const scalarFormOf = ({ result }: PrebuiltFunction, { type }: Call): ((value: Datum) => Datum) | undefined =>
  result === 'text' || result === 'f64' || isWide(type) === (result !== 'i32')
    ? undefined
    : isWide(type)
      ? BigInt
      : Number;

/** The result for a row that the code has declined. */
export const answerOtherwise = (
  { name, otherwise }: PrebuiltFunction,
  operands: readonly Scalar[],
  reason: number,
  call: Call,
): Scalar => expected(otherwise, `answer to what ${name} declines`)(operands, reason, call);

/** The result of a call for one row. */
export function evaluatePrebuilt(prebuilt: PrebuiltFunction, operands: readonly Scalar[], call: Call): Scalar {
  const preparation = preparationOf(prebuilt, keysOf(prebuilt, operands), call);
  const outcome = preparation ? callOnce(prebuilt, preparation, operands) : { reason: 0 };
  if (isDeclined(outcome)) return answerOtherwise(prebuilt, operands, outcome.reason, call);
  return outcome === null ? null : (scalarFormOf(prebuilt, call)?.(outcome) ?? outcome);
}

/** An operation whose code stands in `codegen/prebuilt`. If that may give NULL, the traits must say `yieldsNull`. */
export function prebuiltOperation<const Parameters extends readonly ParameterKind[], Result extends FormatElement>(
  prebuilt: PrebuiltFunction<Parameters, Result>,
  traits: Partial<Omit<Operation, 'evaluate' | 'prebuilt'>> = {},
): PrebuiltOperation<Parameters, Result> {
  const evaluate = (operands: readonly Scalar[], call: Call) => evaluatePrebuilt(prebuilt, operands, call);
  return { name: prebuilt.name, evaluate, prebuilt, ...traits };
}
