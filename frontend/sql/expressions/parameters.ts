import { wellFormed } from '../../../ir/characters.ts';
import { invalidArgument, SinterError } from '../../../ir/errors.ts';
import { literal } from '../../../ir/expressions/build.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Expr, Literal } from '../../../ir/expressions/expression.ts';
import type { ParameterTrace } from '../../../ir/expressions/parameter-trace.ts';
import { spelledByValue } from '../../../ir/fingerprint.ts';
import type { DocumentLiteral } from '../../../ir/functions/json/conversion.ts';
import { listValue, structValue } from '../../../ir/functions/nested/build.ts';
import { mapValue } from '../../../ir/functions/nested/constructors.ts';
import { checkedInstant } from '../../../ir/functions/operation.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import { UNRESOLVED } from '../../../ir/functions/typing/type-classes.ts';
import { jsonOf } from '../../../ir/json/javascript.ts';
import { isPlainObject } from '../../../ir/nested.ts';
import { blobOf } from '../../../ir/types/forms/blob.ts';
import { BLOB, BOOLEAN, DOUBLE, isNested, JSON_AS_WRITTEN, MAX_NESTING, TIMESTAMPTZ } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { counted, invalidQuery } from '../syntax/refusals.ts';

export function checkParameters(values: readonly unknown[], count: number): void {
  if (values.length === count) return;
  throw invalidArgument(`the statement takes ${counted(count, 'parameter')}, but got ${values.length}`);
}

/** An instant that may differ in the next execution. */
export const instantLiteral = (date: Date): Literal =>
  literal(TIMESTAMPTZ, checkedInstant(BigInt(date.getTime()) * 1000n), true);

/** An array is a list, a `Map` a map, and a plain object a struct. */
function nestedValueOf(value: unknown, partOf: (part: unknown) => Literal): Expr | undefined {
  const listFrom = (parts: Iterable<unknown>) => listValue(Array.from(parts, (part) => partOf(part)));
  if (Array.isArray(value)) return listFrom(value);
  if (value instanceof Map) return mapValue(listFrom(value.keys()), listFrom(value.values()));
  if (!isPlainObject(value)) return undefined;
  return structValue(
    Object.values(value).map((part) => partOf(part)),
    Object.keys(value).map(wellFormed),
  );
}

/** A caller's value as a literal. A string takes its type from its place, as a quoted constant does. */
export function parameterLiteral(value: unknown, number: number, depth = 0): Literal {
  if (value === null) return literal(UNRESOLVED, null, true);
  if (typeof value === 'string') return literal(UNRESOLVED, wellFormed(value), true);
  if (typeof value === 'boolean') return literal(BOOLEAN, Number(value), true);
  if (typeof value === 'number' && (!Number.isSafeInteger(value) || Object.is(value, -0))) {
    return literal(DOUBLE, value, true);
  }
  if (typeof value === 'number' || typeof value === 'bigint') return { ...integerLiteral(value), parameter: true };
  if (value instanceof Date && !Number.isNaN(value.getTime())) return instantLiteral(value);
  if (value instanceof Uint8Array) return literal(BLOB, blobOf(value), true);
  if (depth > MAX_NESTING) throw invalidArgument(`parameter $${number} is nested more than ${MAX_NESTING} levels deep`);
  const nested = nestedValueOf(value, (part) => parameterLiteral(part ?? null, number, depth + 1));
  if (nested) return literal(nested.type, evaluate(nested), true);
  const given =
    value instanceof Date ? 'an invalid Date' : typeof value === 'object' ? 'an instance of a class' : typeof value;
  throw invalidArgument(
    `parameter $${number} must be a number, bigint, string, boolean, Date, Uint8Array, array, plain object, Map or null, not ${given}`,
  );
}

/** An array or object may be meant as JSON, in which `['1', 2]` keeps its string. If no SQL type holds it, it is JSON. */
function documentLiteral(value: unknown, number: number): Literal | DocumentLiteral {
  if (!Array.isArray(value) && !isPlainObject(value)) return parameterLiteral(value, number);
  const asJson = () => literal(JSON_AS_WRITTEN, jsonOf(value), true);
  try {
    return { ...parameterLiteral(value, number), asJson };
  } catch (error) {
    if (error instanceof SinterError && error.code !== 'INVALID_ARGUMENT') return asJson();
    throw error;
  }
}

export function bindParameter(number: number, { parameters: values, trace }: BindContext): Literal {
  if (number < 1 || number > values.length) throw invalidQuery(`there is no parameter $${number}`);
  const literalOf = (given: readonly unknown[]) => documentLiteral(given[number - 1], number);
  const traced = trace?.constant(literalOf);
  // Types that are equal can still differ in which of their parts are yet to be resolved.
  return traced && !isNested(traced.type) ? traced : literalOf(values);
}

/** Parameters that tie the plan to their value if they are read other than through {@link bindParameter}. */
export function watched(parameters: readonly unknown[], trace: ParameterTrace): readonly unknown[] {
  const read = (at: number) => {
    trace.assume((given) => spelledByValue(given[at]));
    return parameters[at];
  };
  const copy = [...parameters];
  for (const at of copy.keys()) Object.defineProperty(copy, at, { get: () => read(at) });
  return copy;
}
