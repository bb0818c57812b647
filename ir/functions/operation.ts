import { call } from '../expressions/build.ts';
import type { Operation } from '../expressions/expression.ts';
import { checkedExact } from '../expressions/primitives/exact.ts';
import { HOST_MATH, type HostMathName } from '../expressions/primitives/host-math.ts';
import { checkPatternLength } from '../long-text.ts';
import type { Scalar } from '../scalar.ts';
import { type SqlType, TIMESTAMP } from '../types.ts';
import type { Overload, OverloadParameter } from './definition.ts';

type Traits = Omit<Operation, 'name' | 'evaluate'>;

/** An operation from a plain function, whose parameters must have the forms of its operands' types. */
export function operation<Operands extends (Scalar | undefined)[]>(
  name: string,
  compute: (...operands: Operands) => Scalar,
  traits: Traits = {},
): Operation {
  return { name, evaluate: (operands) => compute(...(operands as Operands)), ...traits };
}

/** The traits of an operation that never throws. */
export const TOTAL: Traits = { total: true };

/** An operation that is one of the host's functions of doubles, and never throws. */
export const ofHostMath = (name: string, hostMath: HostMathName): Operation =>
  operation<number[]>(name, HOST_MATH[hostMath], { total: true, hostMath });

/** The traits of an operation that never throws, and whose result lies between two bounds. */
export function between(min: number, max: number): Traits {
  const range = { min: BigInt(min), max: BigInt(max) };
  return { total: true, range: () => range };
}

/** The overload that hands its arguments to one operation. */
export function direct(
  params: readonly OverloadParameter[],
  result: SqlType,
  applied: Operation,
  required?: number,
): Overload<unknown> {
  return { params, required, build: (args) => call(applied, result, ...args) };
}

/** The scalar for a timestamp, if it lies in the years 1 to 9999. */
export const checkedInstant = (instant: bigint): bigint => BigInt(checkedExact(TIMESTAMP, instant));

/** Remembers the latest result, because the pattern or format of a call seldom changes from row to row. */
export function latestOf<Result>(compute: (text: string, flags: string) => Result) {
  let latest: { text: string; flags: string; result: Result } | undefined;
  return (text: string, flags = ''): Result => {
    if (latest?.text !== text || latest.flags !== flags) {
      checkPatternLength(text);
      latest = { text, flags, result: compute(text, flags) };
    }
    return latest.result;
  };
}
