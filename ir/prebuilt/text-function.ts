import type { FormatElement } from '../format.ts';
import type { ParameterKind, PrebuiltFunction, PrebuiltOperation } from './function.ts';
import { prebuiltOperation } from './operation.ts';

/** An operation in the set for text. Unless it declines rows, it never throws. */
export const textFunction = <const Parameters extends readonly ParameterKind[], Result extends FormatElement>(
  name: string,
  parameters: Parameters,
  result: Result,
  otherwise?: PrebuiltFunction['otherwise'],
): PrebuiltOperation<Parameters, Result> =>
  prebuiltOperation({ set: 'text', name, parameters, result, otherwise }, { total: !otherwise });

/** Marks an operation that takes fewer instructions than a call. Compiled code has those in line, from the same source. */
export const inlined = <Applied extends PrebuiltOperation>(operation: Applied): Applied => ({
  ...operation,
  prebuilt: { ...operation.prebuilt, isInlined: true },
});
