import { indexOfName } from '../../catalog.ts';
import { SinterError } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { RETYPE } from '../../expressions/primitives/nested.ts';
import {
  BIGINT,
  BOOLEAN,
  DOUBLE,
  INTEGER,
  isNested,
  isRow,
  JSON_AS_WRITTEN,
  listOf,
  mapOf,
  mapParts,
  partsOf,
  REAL,
  type SqlType,
  type StructType,
  sameType,
  structOf,
  TIMESTAMP,
  TIMESTAMPTZ,
  typeName,
  VARCHAR,
} from '../../types.ts';
import { convert, resolveAs } from './casts.ts';
import {
  coercedType,
  decimalWith,
  isExactNumber,
  isInteger,
  isNumber,
  isPointInTime,
  QUOTIENT,
  scaleOf,
  UNRESOLVED,
  UNSEEN,
  UNTYPED,
  wholeDigitsOf,
  widerInteger,
} from './type-classes.ts';

/** The exact type that holds the values of two others, as far as 38 digits allow. */
export function commonExact(a: SqlType, b: SqlType): SqlType {
  if (isInteger(a) && isInteger(b)) return widerInteger(a, b);
  return decimalWith(Math.max(wholeDigitsOf(a), wholeDigitsOf(b)), Math.max(scaleOf(a), scaleOf(b)));
}

/** The type of a double that is computed from numbers of these types. */
export const doubleFrom = (...types: SqlType[]): SqlType =>
  types.every((type) => type === QUOTIENT || isExactNumber(type)) ? QUOTIENT : DOUBLE;

/** Rows match by position. Other structs match by name, and have the fields of both. */
function commonStruct(a: StructType, b: StructType, common = commonPair): SqlType | undefined {
  const isByPosition = isRow(a) || isRow(b);
  if (isByPosition && a.fields.length !== b.fields.length) return undefined;
  const fields = [...a.fields];
  for (const [i, field] of b.fields.entries()) {
    const at = isByPosition ? i : indexOfName(fields, field.name);
    const type = at < 0 ? field.type : common(fields[at].type, field.type);
    if (!type) return undefined;
    if (at < 0) fields.push(field);
    else fields[at] = { name: fields[at].name || field.name, type };
  }
  return structOf(fields);
}

function commonNested(a: SqlType, b: SqlType): SqlType | undefined {
  if (a.kind === 'struct' && b.kind === 'struct') return commonStruct(a, b);
  if (a.kind === 'varchar' && a.shape) return commonNested(a.shape, b) ?? b;
  if (b.kind === 'varchar' && b.shape) return commonNested(a, b.shape) ?? a;
  if (a.kind !== b.kind) return undefined;
  const parts = partsOf(a).flatMap((part, i) => commonPair(part, partsOf(b)[i]) ?? []);
  return parts.length === partsOf(a).length ? mapParts(a, (_, i) => parts[i]) : undefined;
}

/** Whether there were only NULLs, or only objects with no keys. */
const isBlank = (shape: SqlType, beside: SqlType): boolean =>
  shape === UNTYPED ||
  shape === UNSEEN ||
  (shape.kind === 'map' && shape.key === UNSEEN && isNested(beside) && beside.kind !== 'list');

/** A type in which the JSON of two others can be read; the first if it will do. At worst it is text or JSON. */
function commonShape(a: SqlType, b: SqlType): SqlType {
  if (a === b || isBlank(b, a)) return a;
  if (isBlank(a, b)) return b;
  if (a.kind === 'struct' && b.kind === 'struct' && isRow(a) === isRow(b)) {
    const common = commonStruct(a, b, commonShape) ?? JSON_AS_WRITTEN;
    return isNested(common) && partsOf(common).every((part, i) => part === a.fields[i]?.type) ? a : common;
  }
  if (a.kind === b.kind && (a.kind === 'list' || a.kind === 'map'))
    return mapParts(a, (part, i) => commonShape(part, partsOf(b)[i]));
  if (sameType(a, b)) return a;
  if ([a, b].some((type) => isNested(type) || type.kind === 'json')) return JSON_AS_WRITTEN;
  return a.kind === 'varchar' || b.kind === 'varchar' ? VARCHAR : (commonPair(a, b) ?? JSON_AS_WRITTEN);
}

/** The type of a text of known shape, once it also holds values of another. Any other type is left alone. */
export function withShape(type: SqlType, other: SqlType): SqlType {
  if (type.kind !== 'varchar' || !type.shape) return type;
  const shape = commonShape(type.shape, other);
  if (!isNested(shape)) return VARCHAR;
  return shape === type.shape ? type : { kind: 'varchar', shape };
}

function shapeOfJson(value: unknown): SqlType {
  if (value === null) return UNSEEN;
  if (typeof value === 'number')
    return value === (value | 0) ? INTEGER : Number.isInteger(value) && Math.abs(value) < 2 ** 63 ? BIGINT : DOUBLE;
  if (typeof value !== 'object') return typeof value === 'boolean' ? BOOLEAN : VARCHAR;
  if (Array.isArray(value)) return listOf(value.map(shapeOfJson).reduce(commonShape, UNSEEN));
  const fields = Object.entries(value).map(([name, field]) => ({ name, type: shapeOfJson(field) }));
  return fields.length > 0 ? structOf(fields) : mapOf(UNSEEN, UNSEEN);
}

/** The type of a text of known shape, once a quoted value may stand in for it. One that has no shape makes it plain. */
function withQuoted(type: SqlType, value: Expr): SqlType {
  if (value.type !== UNRESOLVED || value.kind !== 'literal' || value.value === null) return type;
  try {
    return withShape(type, shapeOfJson(JSON.parse(String(value.value))));
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof SinterError) return VARCHAR;
    throw error;
  }
}

/** The type that holds the values of two others, if there is one. */
export function commonPair(a: SqlType, b: SqlType): SqlType | undefined {
  if (a === b || b === UNTYPED) return a;
  if (a === UNTYPED) return b;
  if (isNested(a) || isNested(b)) return commonNested(a, b);
  if (a.kind === 'varchar' && b.kind === 'varchar' && (a.shape || b.shape))
    return a.shape && b.shape ? withShape(a, b.shape) : VARCHAR;
  if (isExactNumber(a) && isExactNumber(b)) return commonExact(a, b);
  if (isNumber(a) && isNumber(b)) return a.kind === 'double' || b.kind === 'double' ? doubleFrom(a, b) : REAL;
  if (a.kind === 'enum' ? sameType(a, b) : a.kind === b.kind) return a;
  if (!isPointInTime(a) || !isPointInTime(b)) return coercedType(a, b);
  return a.kind === 'timestamptz' || b.kind === 'timestamptz' ? TIMESTAMPTZ : TIMESTAMP;
}

/** The type in which values that stand in for each other can all be held. `construct` names them in an error. */
export function commonType(values: readonly Expr[], construct: string): SqlType {
  const widen = (type: SqlType | undefined, value: Expr): SqlType | undefined => {
    if (value.type === UNRESOLVED) return type;
    const common = commonPair(type ?? value.type, value.type);
    if (common || !type) return common;
    throw new SinterError('TYPE_MISMATCH', `${construct} cannot mix ${typeName(type)} and ${typeName(value.type)}`);
  };
  const typed = values.reduce(widen, undefined) ?? VARCHAR;
  if (typed.kind === 'varchar' && typed.shape) return values.reduce(withQuoted, typed);
  // A quoted number may have more digits than the decimals beside it.
  if (typed.kind !== 'decimal') return typed;
  return values.map((value) => resolveAs(value, typed)).reduce(widen, typed) ?? typed;
}

/** A conversion between texts leaves the shape as it was. */
const reshaped = (value: Expr, type: SqlType): Expr =>
  value.type !== type && value.type.kind === 'varchar' && value.type.shape ? call(RETYPE, type, value) : value;

/** Converts values that stand in for each other to their common type. */
export function unify(values: readonly Expr[], construct: string): Expr[] {
  const type = commonType(values, construct);
  return values.map((value) => reshaped(convert(value, type), type));
}
