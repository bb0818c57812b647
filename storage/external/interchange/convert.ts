import { commonExact, withShape } from '../../../ir/functions/typing/common-type.ts';
import {
  coercedType,
  coercionOf,
  isExactNumber,
  isInteger,
  isNumber,
  isPointInTime,
  isTimestamp,
} from '../../../ir/functions/typing/type-classes.ts';
import { formatScalar, parseScalar } from '../../../ir/scalar.ts';
import { bytesOfBlob } from '../../../ir/types/forms/blob.ts';
import { DOUBLE, type SqlType, sameType, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../../ir/types.ts';
import { type IndexedVector, spelledOut } from '../../internal/segments/indexed-vector.ts';
import { scalarAt, type Vector } from '../../vectors/vector.ts';
import { checkedText, checkedVector, safeBoundsOf } from './decoding.ts';

/** A vector in another type. A value is converted as its text would be, so a fraction never becomes an integer. */
export function converted(given: Vector | IndexedVector, type: SqlType): Vector | IndexedVector {
  const from = given.type;
  if (sameType(from, type) || (isInteger(from) && type.kind === 'bigint')) return { ...given, type };
  const vector = spelledOut(given);
  const isAlike =
    (isInteger(from) && isInteger(type)) ||
    (isTimestamp(from) && isTimestamp(type)) ||
    ((isInteger(from) || from.kind === 'real') && type.kind === 'double');
  if (isAlike && holdsAll(type, vector)) return { ...vector, type };
  const isWhole = from.kind === 'decimal' && isInteger(type);
  const coerce = coercionOf(from, type);
  return checkedVector(type, vector.values.length, (row) => {
    const value = scalarAt(vector, row);
    if (value === null || isAlike) return value;
    if (coerce) return coerce(value);
    const text = formatScalar(from, value);
    return parseScalar(type, isWhole ? text.replace(/\.0*$/, '') : text);
  });
}

/**
 * A file's vector in the type that its column has among several files. Some writers leave text unmarked, so binary
 * values are read as UTF-8 where another file has text.
 */
export function inCommonType(given: Vector | IndexedVector, type: SqlType): Vector | IndexedVector {
  if (given.type.kind !== 'blob' || type.kind !== 'varchar') return converted(given, type);
  const vector = spelledOut(given);
  return checkedVector(type, vector.values.length, (row) => {
    const value = scalarAt(vector, row);
    return value === null ? null : checkedText(bytesOfBlob(String(value)));
  });
}

/** Whether a type takes the numbers of a vector as they are. */
function holdsAll(type: SqlType, { values }: Vector): boolean {
  if (!(values instanceof Float64Array)) return false;
  if (type.kind === 'double') return true;
  const [low, high] = safeBoundsOf(type);
  for (let row = 0; row < values.length; row++) if (!(values[row] >= low && values[row] <= high)) return false;
  return true;
}

/** A type that holds the values of two others. */
export function widerType(a: SqlType, b: SqlType): SqlType {
  if (a.kind === 'varchar' && b.kind === 'varchar' && (a.shape || b.shape))
    return a.shape && b.shape ? withShape(a, b.shape) : VARCHAR;
  if (sameType(a, b)) return a;
  if (isExactNumber(a) && isExactNumber(b)) return commonExact(a, b);
  if (isNumber(a) && isNumber(b)) return DOUBLE;
  if (!isPointInTime(a) || !isPointInTime(b)) return coercedType(a, b) ?? VARCHAR;
  return a.kind === 'timestamptz' || b.kind === 'timestamptz' ? TIMESTAMPTZ : TIMESTAMP;
}
