import type { Operation } from '../expressions/expression.ts';
import type { FormatElement } from '../format.ts';
import { outOfRange } from '../types/invalid.ts';
import type { ParameterKind, PrebuiltFunction, PrebuiltOperation } from './function.ts';
import { prebuiltOperation } from './operation.ts';

export const refuseResult: NonNullable<PrebuiltFunction['otherwise']> = (_operands, _reason, { type }) => {
  throw outOfRange(type);
};

/** An operation in the set for times. By default, it declines only a result that its type cannot hold. */
export const timeFunction = <const Parameters extends readonly ParameterKind[], Result extends FormatElement>(
  name: string,
  parameters: Parameters,
  result: Result,
  traits: Partial<Operation> = {},
  otherwise = refuseResult,
): PrebuiltOperation<Parameters, Result> =>
  prebuiltOperation({ set: 'times', name, parameters, result, otherwise }, traits);
