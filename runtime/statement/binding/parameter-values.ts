import { foldName } from '../../../ir/catalog.ts';
import { invalidArgument } from '../../../ir/errors.ts';
import { isPlainObject } from '../../../ir/nested.ts';
import { MAX_NESTING } from '../../../ir/types/nested/shape.ts';

/** The values of `$1`, `$2` and so on, or of each `?`. Those of `$name` parameters may be the properties of an object. */
export type ParameterValues = readonly unknown[] | Readonly<Record<string, unknown>>;

/** The values by position, given the folded names of the statement's parameters. An object may have other properties too. */
export function inOrder(values: ParameterValues, names: readonly string[]): readonly unknown[] {
  if (Array.isArray(values)) return values;
  if (!isPlainObject(values) || names.length === 0)
    throw invalidArgument('the parameters must be an array, or an object if they have names such as $id');
  return names.map((name) => {
    const [key, second] = Object.keys(values).filter((each) => foldName(each) === name);
    if (key === undefined) throw invalidArgument(`no value is given for the parameter $${name}`);
    if (second !== undefined)
      throw invalidArgument(`both "${key}" and "${second}" are given for the parameter $${name}`);
    return values[key];
  });
}

/** The caller may reuse its array or object, or a value in it, while the statement still waits for its turn. */
export function snapshot(values: ParameterValues): ParameterValues {
  const copies = new Map<unknown, unknown>();
  function copy(value: unknown, depth: number): unknown {
    // What is nested too deeply is refused when it is bound.
    if (typeof value !== 'object' || depth > MAX_NESTING + 1) return value;
    if (!copies.has(value))
      copies.set(
        value,
        copyOf(value, (part) => copy(part, depth + 1)),
      );
    return copies.get(value);
  }
  return copy(values, 0) as ParameterValues;
}

function copyOf(value: unknown, copy: (part: unknown) => unknown): unknown {
  if (value instanceof Date) return new Date(value);
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [copy(key), copy(item)]));
  if (Array.isArray(value)) return Array.from(value, copy);
  return isPlainObject(value)
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]))
    : value;
}
