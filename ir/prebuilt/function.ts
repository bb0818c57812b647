import { SinterError } from '../errors.ts';
import type { Call, Operation } from '../expressions/expression.ts';
import { isConstant } from '../expressions/traverse.ts';
import type { FormatElement } from '../format.ts';
import type { Scalar } from '../scalar.ts';
import type { PrebuiltSet } from './binaries.ts';
import { NO_PREPARATION } from './call-once.ts';

/** How an operand reaches the code: as a value in each row, or, if it is a `constant`, through `prepare`. */
export type ParameterKind = FormatElement | 'constant';

/** What is worked out once for a call, such as a pattern's automaton. */
export interface Preparation {
  /** Bytes that all threads read. They may lie anywhere, so they hold offsets and no addresses. */
  readonly constants?: ArrayBufferView;
  /** The size of each thread's working memory. It starts as zeros, and may be set to zeros again between two rows. */
  readonly scratchBytes?: number;
}

/**
 * A scalar function that is written once, in `codegen/prebuilt`, and emitted as WebAssembly ahead of time. Compiled
 * pipelines import it, and call it on every thread. The interpreter and the planner call the same code in a memory
 * of its own, without the compiler. So a new query finds it compiled, and as optimised as earlier queries have made it.
 */
export interface PrebuiltFunction<
  Parameters extends readonly ParameterKind[] = readonly ParameterKind[],
  Result extends FormatElement = FormatElement,
> {
  /** The module that exports it. Each is loaded by the first query that needs it. */
  readonly set: PrebuiltSet;
  /** Unique in its set. */
  readonly name: string;
  /** One for each operand. An integer must fit its kind. */
  readonly parameters: Parameters;
  readonly result: Result;
  /** Only the interpreter and the planner call it. A pipeline has its body in place of a call. */
  readonly isInlined?: boolean;
  /** The position of an instant. The number of its *period*, of about a year, reaches `prepare` after the constants. */
  readonly periodic?: number;
  /**
   * Takes the `constant` operands. If it returns nothing, their rows go to `otherwise`. If it throws, the first row fails.
   * Where those operands do differ from row to row, it is called for each distinct value.
   */
  prepare?(constants: readonly Scalar[], call: Call): Preparation | undefined;
  /**
   * Gets the rows that the code declines, with the reason that it gave, or 0. It throws their error, or computes a
   * rare case. This is slow, and happens on the main thread. Code may decline only if this is present.
   */
  otherwise?(operands: readonly Scalar[], reason: number, call: Call): Scalar;
  /** For any reason below this, `otherwise` only words the error of a bad value. So `try` need not call it. */
  readonly refusals?: number;
}

/** An operation whose one implementation is prebuilt. */
export interface PrebuiltOperation<
  Parameters extends readonly ParameterKind[] = readonly ParameterKind[],
  Result extends FormatElement = FormatElement,
> extends Operation {
  readonly prebuilt: PrebuiltFunction<Parameters, Result>;
}

/** Those of a call's operands that `prepare` takes. */
export const constantsOf = <T>({ parameters }: PrebuiltFunction, operands: readonly T[]): T[] =>
  operands.filter((_, at) => parameters[at] === 'constant');

/** The upper bits of an instant number its period. */
export const PERIOD_BITS = 45n;

/** What `prepare` takes for a row. */
export function keysOf(prebuilt: PrebuiltFunction, operands: readonly Scalar[]): Scalar[] {
  const { periodic } = prebuilt;
  const constants = constantsOf(prebuilt, operands);
  return periodic === undefined ? constants : [...constants, Number(BigInt(operands[periodic] ?? 0) >> PERIOD_BITS)];
}

/** Whether one preparation serves all the rows of a call. */
export const isPreparedOnce = (prebuilt: PrebuiltFunction, call: Call): boolean =>
  prebuilt.periodic === undefined && constantsOf(prebuilt, call.args).every(isConstant);

/** The function that makes a call for many rows, if there is one. */
export const batchedFunctionOf = (call: Call): PrebuiltFunction | undefined =>
  call.operation.prebuilt ?? call.operation.prebuiltFor?.(call);

/** As `preparationOf`, but an error is left for the first row that reaches the call. */
export function tryToPrepare(prebuilt: PrebuiltFunction, constants: Scalar[], call: Call): Preparation | undefined {
  if (constants.includes(null) && !call.operation.acceptsNull) return undefined;
  try {
    return preparationOf(prebuilt, constants, call);
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

const latest = new WeakMap<Call, { readonly constants: readonly Scalar[]; readonly outcome?: Preparation }>();

/** The same object for as long as a call's constants stay the same. */
export function preparationOf(
  { prepare }: PrebuiltFunction,
  constants: readonly Scalar[],
  call: Call,
): Preparation | undefined {
  if (!prepare) return NO_PREPARATION;
  const known = latest.get(call);
  if (known?.constants.every((value, at) => value === constants[at])) return known.outcome;
  const outcome = prepare(constants, call);
  latest.set(call, { constants, outcome });
  return outcome;
}
