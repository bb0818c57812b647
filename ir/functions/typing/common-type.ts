import { indexOfName } from '../../catalog.ts';
import { SinterError } from '../../errors.ts';
import type { Expr } from '../../expressions/expression.ts';
import {
  DOUBLE,
  isNested,
  isRow,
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
function commonStruct(a: StructType, b: StructType): SqlType | undefined {
  const isByPosition = isRow(a) || isRow(b);
  if (isByPosition && a.fields.length !== b.fields.length) return undefined;
  const fields = [...a.fields];
  for (const [i, field] of b.fields.entries()) {
    const at = isByPosition ? i : indexOfName(fields, field.name);
    const type = at < 0 ? field.type : commonPair(fields[at].type, field.type);
    if (!type) return undefined;
    if (at < 0) fields.push(field);
    else fields[at] = { name: fields[at].name || field.name, type };
  }
  return structOf(fields);
}

function commonNested(a: SqlType, b: SqlType): SqlType | undefined {
  if (a.kind === 'struct' && b.kind === 'struct') return commonStruct(a, b);
  if (a.kind !== b.kind)
    return [a, b].some((type) => type.kind === 'varchar' && type.shape) ? [a, b].find(isNested) : undefined;
  const parts = partsOf(a).flatMap((part, i) => commonPair(part, partsOf(b)[i]) ?? []);
  return parts.length === partsOf(a).length ? mapParts(a, (_, i) => parts[i]) : undefined;
}

/** The type that holds the values of two others, if there is one. */
export function commonPair(a: SqlType, b: SqlType): SqlType | undefined {
  if (a === b || b === UNTYPED) return a;
  if (a === UNTYPED) return b;
  if (isNested(a) || isNested(b)) return commonNested(a, b);
  if (a.kind === 'varchar' && b.kind === 'varchar' && (a.shape || b.shape))
    return a.shape && b.shape && sameType(a.shape, b.shape) ? a : VARCHAR;
  if (isExactNumber(a) && isExactNumber(b)) return commonExact(a, b);
  if (isNumber(a) && isNumber(b)) return a.kind === 'double' || b.kind === 'double' ? doubleFrom(a, b) : REAL;
  if (a.kind === b.kind) return a;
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
  // A quoted number may have more digits than the decimals beside it.
  if (typed.kind !== 'decimal') return typed;
  return values.map((value) => resolveAs(value, typed)).reduce(widen, typed) ?? typed;
}

/** Converts values that stand in for each other to their common type. */
export function unify(values: readonly Expr[], construct: string): Expr[] {
  const type = commonType(values, construct);
  return values.map((value) => convert(value, type));
}
