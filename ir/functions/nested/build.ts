import { indexOfName } from '../../catalog.ts';
import { internalError, SinterError } from '../../errors.ts';
import { call, caseOf, compare, isNull, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { isNullLiteral } from '../../expressions/parameter-trace.ts';
import { ADD, CONVERT, SUBTRACT } from '../../expressions/primitives/exact.ts';
import {
  COUNT_ELEMENTS,
  ELEMENT,
  FIND_ELEMENT,
  FIND_KEY,
  PACK,
  RETYPE,
  SLICE_ELEMENTS,
} from '../../expressions/primitives/nested.ts';
import { simplifyNode } from '../../expressions/simplify.ts';
import {
  BIGINT,
  elementTypeOf,
  INTEGER,
  isRow,
  listOf,
  type SqlType,
  type StructField,
  structOf,
  typeName,
} from '../../types.ts';
import { convert, resolveAs, resolved } from '../typing/casts.ts';
import { commonType } from '../typing/common-type.ts';
import { comparable } from '../typing/comparison.ts';
import { integerLiteral, nullOf } from '../typing/constants.ts';
import { UNRESOLVED, UNTYPED } from '../typing/type-classes.ts';

// The expressions that build nested values and take them apart. Positions are INTEGER and count from 0.

const isBareNull = (value: Expr): boolean => value.type === UNRESOLVED && isNullLiteral(value);

/** A value with the type that it has as an element: a bare NULL stays open to any. */
export const asElement = (value: Expr): Expr => (isBareNull(value) ? { ...value, type: UNTYPED } : resolved(value));

/** A list of values, in their common type. */
export function listValue(values: readonly Expr[]): Expr {
  const type = values.every(isBareNull) ? UNTYPED : commonType(values, 'a list');
  const args = values.map((value) => convert(value, type));
  return simplifyNode({ kind: 'call', operation: PACK, type: listOf(type), args });
}

/** A struct of values. With no names it is a ROW. */
export function structValue(values: readonly Expr[], names: readonly string[] = []): Expr {
  const fields = values.map(asElement);
  const type = structOf(fields.map(({ type }, i) => ({ name: names[i] ?? '', type })));
  return call(PACK, type, ...fields);
}

/** The type of a list's elements, or of a map's entries. */
export function elementType({ type }: Expr): SqlType {
  if (type.kind === 'list' || type.kind === 'map') return elementTypeOf(type);
  throw internalError(`${typeName(type)} is not a list`);
}

export function fieldsOf({ type }: Expr): readonly StructField[] {
  if (type.kind === 'struct') return type.fields;
  throw internalError(`${typeName(type)} is not a struct`);
}

/** An element that can only be NULL is a bare NULL again once it is taken out. */
const accessor = (type: SqlType, packed: Expr, position: Expr): Expr =>
  type === UNTYPED ? nullOf(UNRESOLVED) : simplifyNode(call(ELEMENT, type, packed, position));

export const fieldAt = (struct: Expr, position: number): Expr =>
  accessor(fieldsOf(struct)[position].type, struct, integerLiteral(position));

/** A struct's field, by its name in any case. */
export function fieldOf(struct: Expr, name: string): Expr {
  const fields = fieldsOf(struct);
  const position = indexOfName(fields, name);
  if (position >= 0) return fieldAt(struct, position);
  const known = isRow({ fields })
    ? 'its fields have no names'
    : `it has ${fields.map((field) => field.name).join(', ') || 'none'}`;
  throw new SinterError('UNDEFINED_COLUMN', `the struct has no field "${name}"; ${known}`);
}

/** An element of a list, or an entry of a map. It is NULL where the position is out of range. */
export const elementAt = (list: Expr, position: Expr): Expr => accessor(elementType(list), list, position);

/** The number of elements or entries, as an INTEGER. */
export const countOf = (list: Expr): Expr => call(COUNT_ELEMENTS, INTEGER, list);

export const sliceOf = (list: Expr, skip: Expr, take: Expr): Expr => call(SLICE_ELEMENTS, list.type, list, skip, take);

/** The same bytes under another type, such as a map as the list of its entries. */
export const retyped = (value: Expr, type: SqlType): Expr => call(RETYPE, type, value);

/** A list and a list of one value, in one type and in the form in which they compare. */
function searched(list: Expr, value: Expr): [Expr, Expr] {
  const element = elementType(list);
  const one = listValue([element === UNTYPED ? value : resolveAs(value, element)]);
  const type = commonType([list, one], 'a search in a list');
  return [comparable(convert(list, type)), comparable(convert(one, type))];
}

/** The position of a value's first occurrence in a list, or NULL. A NULL is found like any value. */
export const positionOf = (list: Expr, value: Expr): Expr => call(FIND_ELEMENT, INTEGER, ...searched(list, value));

/** The position of the entry with a key, or NULL. */
export function positionOfKey(map: Expr, key: Expr): Expr {
  const [{ type: keyType }, { type: valueType }] = fieldsOf(literal(elementType(map), null));
  const one = listValue([keyType === UNTYPED ? key : resolveAs(key, keyType)]);
  const common = commonType([nullOf(listOf(keyType)), one], 'a search in a map');
  const keyed = convert(map, { kind: 'map', key: elementType(nullOf(common)), value: valueType });
  return call(FIND_KEY, INTEGER, comparable(keyed), comparable(convert(one, common)));
}

/** The value that a map has for a key, or NULL. */
export const valueOfKey = (map: Expr, key: Expr): Expr => fieldAt(elementAt(map, positionOfKey(map, key)), 1);

const LIMIT = 2 ** 30;

/** Any integer as an INTEGER that is just as far beyond every list. */
export function clampedPosition(position: Expr): Expr {
  const [low, high] = [integerLiteral(-LIMIT), integerLiteral(LIMIT)];
  const branches = [compare('<', position, low), compare('>', position, high)].map(simplifyNode);
  const clamped = caseOf(
    [
      [branches[0], low],
      [branches[1], high],
    ],
    simplifyNode(call(CONVERT, INTEGER, position)),
  );
  return simplifyNode(clamped);
}

/** The position from 0 for a subscript, which counts from 1, or from the end if it is negative. */
export function positionFor(subscript: Expr, count: Expr): Expr {
  const at = clampedPosition(subscript);
  const fromEnd = call(CONVERT, INTEGER, call(ADD, BIGINT, count, at));
  const isNegative = simplifyNode(compare('<', at, integerLiteral(0)));
  return simplifyNode(caseOf([[isNegative, fromEnd]], simplifyNode(call(SUBTRACT, INTEGER, at, integerLiteral(1)))));
}

/** A value, or NULL where another is NULL. */
export const unlessNull = (other: Expr, value: Expr): Expr => caseOf([[isNull(other), nullOf(value.type)]], value);
