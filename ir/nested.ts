import { internalError } from './errors.ts';
import type { Scalar } from './scalar.ts';
import { type Packing, packingOf } from './types/nested/values.ts';
import { descriptionOf, isNested, type SqlType, typeName } from './types.ts';

const packings = new WeakMap<SqlType, Packing>();

function packingFor(type: SqlType): Packing {
  if (!isNested(type)) throw internalError(`${typeName(type)} has no elements`);
  const packing = packings.get(type) ?? packingOf(type, descriptionOf);
  packings.set(type, packing);
  return packing;
}

/** The scalar of a list with these elements, a struct with these fields, or a map with these entries. */
export const pack = (type: SqlType, elements: readonly Scalar[]): string => packingFor(type).pack(elements);

/** The elements of a list, the fields of a struct, or the entries of a map, each of which is a struct. */
export const unpack = (type: SqlType, packed: Scalar): Scalar[] => packingFor(type).unpack(String(packed));

/** Whether a JavaScript value is one that stands for a struct. Its prototype may be that of another realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
