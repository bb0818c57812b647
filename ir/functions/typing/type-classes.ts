import { boundsOf, decimal, descriptionOf, MAX_DECIMAL_DIGITS, type SqlType, VARCHAR } from '../../types.ts';

/**
 * The type of a quoted literal or NULL until its context gives it one. It is told apart by identity, and is
 * otherwise text, which is what such a literal becomes when nothing asks for more.
 */
export const UNRESOLVED: SqlType = { kind: 'varchar' };

/**
 * A DOUBLE where PostgreSQL has a NUMERIC: an average, or a quotient of decimals. It too is told apart by identity,
 * only so that it rounds as the NUMERIC would.
 */
export const QUOTIENT: SqlType = { kind: 'double' };

/**
 * The type of the elements in `[]` and `[NULL]`, which are all NULL. It is told apart by identity, gives way to any
 * other type, and is otherwise INTEGER.
 */
export const UNTYPED: SqlType = { kind: 'integer' };

/** A place in the shape of some JSON where no value has been seen. It gives way likewise, and is otherwise VARCHAR. */
export const UNSEEN: SqlType = { kind: 'varchar' };

export const isInteger = (type: SqlType): boolean => descriptionOf(type).category === 'integer';
export const isExactNumber = (type: SqlType): boolean => descriptionOf(type).category === 'decimal' || isInteger(type);
export const isFloat = (type: SqlType): boolean => descriptionOf(type).category === 'float';
export const isNumber = (type: SqlType): boolean => isExactNumber(type) || isFloat(type);
export const isPointInTime = (type: SqlType): boolean => descriptionOf(type).category === 'pointInTime';
export const isTimestamp = (type: SqlType): boolean => type.kind === 'timestamp' || type.kind === 'timestamptz';

/** Whether values that are held differently may be equal, as `1 day` and `24 hours` are. */
export const hasComparisonKey = (type: SqlType): boolean => descriptionOf(type).comparisonKey !== undefined;

/** What turns values of one type into another wherever they meet it, if anything does. */
export const coercionOf = (from: SqlType, to: SqlType) => descriptionOf(to).coercions[from.kind];

const isLabelled = (type: SqlType): boolean => type.kind === 'enum' || type.kind === 'varchar';

/** The one of two types into which the other is coerced. An enum meets text, or another enum, as text. */
export function coercedType(a: SqlType, b: SqlType): SqlType | undefined {
  if (isLabelled(a) && isLabelled(b)) return VARCHAR;
  return coercionOf(a, b) ? b : coercionOf(b, a) ? a : undefined;
}

/** The digits after the point. */
export const scaleOf = (type: SqlType): number => (type.kind === 'decimal' ? type.scale : 0);

/** The digits that an exact number can have before the point. */
export const wholeDigitsOf = (type: SqlType): number =>
  type.kind === 'decimal' ? type.precision - type.scale : isInteger(type) ? String(boundsOf(type).max).length : 0;

/** The decimal type with these digits before and after the point, or as many before it as still fit. */
export const decimalWith = (wholeDigits: number, scale: number): SqlType =>
  decimal(Math.max(1, Math.min(MAX_DECIMAL_DIGITS, wholeDigits + scale)), scale);

/** The integer type that holds the values of both. */
export const widerInteger = (a: SqlType, b: SqlType): SqlType => (wholeDigitsOf(a) >= wholeDigitsOf(b) ? a : b);
