import type { ColumnParts, SourceColumn } from '../../../ir/sources/table-source.ts';
import { BOOLEAN, partsOf, type SqlType, sameType } from '../../../ir/types.ts';
import { bytesBetween } from '../../bytes.ts';
import type { ArrowArray } from './array.ts';
import type { ArrowField } from './metadata/schema.ts';
import { sqlTypeOf } from './types.ts';

/** A value within a nested column, in its own type. */
export interface ArrowPart extends SourceColumn {
  /** The column's name, and the child to take at each level. */
  readonly root: string;
  readonly path: readonly number[];
  /** It tells only whether that value is there. */
  readonly isPresence?: boolean;
}

/** Whether a field is all lists and structs, whose leaves have the types of a shape. Only then has it parts. */
export function isSplittable(field: ArrowField, shape: SqlType): boolean {
  const { type } = field;
  if (!('children' in type)) return sameType(sqlTypeOf(field), shape);
  const kind = type.kind === 'fixedList' ? 'list' : type.kind;
  const isAlike = kind === shape.kind && kind !== 'map' && type.children.length === partsOf(shape).length;
  return isAlike && type.children.every((child, at) => isSplittable(child, partsOf(shape)[at]));
}

/** Describes a value as parts: a struct as its presence and its fields. `add` gives each its position. */
export function splitPart(part: ArrowPart, add: (part: ArrowPart) => number): ColumnParts {
  const { name, type, path } = part;
  if (type.kind !== 'struct') return add(part);
  return {
    presence: add({ ...part, type: BOOLEAN, isPresence: true }),
    fields: type.fields.map((field, at) =>
      splitPart({ ...part, name: `${name}.${field.name}`, type: field.type, path: [...path, at] }, add),
    ),
  };
}

const knownFields = new WeakMap<ArrowArray, ArrowArray>();
const knownPresences = new WeakMap<ArrowArray, ArrowArray>();

/** The array of a part, given the whole array of its column. Within a list it has a row for each element. */
export function arrayOfPart(column: ArrowArray, { path, isPresence }: ArrowPart): ArrowArray {
  const array = path.reduce(
    (parent, at) => (parent.field.type.kind === 'struct' ? fieldOf(parent, at) : parent.children[at]),
    column,
  );
  if (!isPresence) return array;
  const field = { ...array.field, type: { kind: 'bool' } as const };
  const values = () => new Uint8Array(Math.ceil(array.length / 8)).fill(0xff);
  const presence = knownPresences.get(array) ?? { ...array, field, values: array.validity ?? values(), children: [] };
  knownPresences.set(array, presence);
  return presence;
}

/** A field may hold anything where its struct is NULL, so it takes on those NULLs. */
function fieldOf({ children, validity, length }: ArrowArray, at: number): ArrowArray {
  const child = children[at];
  if (child.length < length) throw new Error('a value lies outside its column');
  if (!validity) return child;
  const bitsOf = (bitmap: Uint8Array) => bytesBetween(bitmap, 0, Math.ceil(length / 8));
  const both = (own: Uint8Array) => bitsOf(validity).map((bits, i) => bits & own[i]);
  const field = knownFields.get(child) ?? {
    ...child,
    length,
    validity: child.validity ? both(bitsOf(child.validity)) : validity,
  };
  knownFields.set(child, field);
  return field;
}
