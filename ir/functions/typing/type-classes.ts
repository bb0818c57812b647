import { decimal, familyOf, MAX_DECIMAL_DIGITS, type SqlType } from '../../types.ts';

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

/** What DECIMAL means with no precision, where the value does not bring its own. */
export const DEFAULT_DECIMAL = decimal(MAX_DECIMAL_DIGITS, 10);

const INTEGER_DIGITS: Partial<Record<SqlType['kind'], number>> = { tinyint: 3, smallint: 5, integer: 10, bigint: 19 };

export const isInteger = (type: SqlType): boolean => type.kind in INTEGER_DIGITS;
export const isExactNumber = (type: SqlType): boolean => type.kind === 'decimal' || isInteger(type);
export const isFloat = (type: SqlType): boolean => familyOf(type) === 'float';
export const isNumber = (type: SqlType): boolean => isExactNumber(type) || isFloat(type);
export const isTimestamp = (type: SqlType): boolean => type.kind === 'timestamp' || type.kind === 'timestamptz';

/** The digits after the point. */
export const scaleOf = (type: SqlType): number => (type.kind === 'decimal' ? type.scale : 0);

/** The digits that an exact number can have before the point. */
export const wholeDigitsOf = (type: SqlType): number =>
  type.kind === 'decimal' ? type.precision - type.scale : (INTEGER_DIGITS[type.kind] ?? 0);

/** The decimal type with these digits before and after the point, or as many before it as still fit. */
export const decimalWith = (wholeDigits: number, scale: number): SqlType =>
  decimal(Math.max(1, Math.min(MAX_DECIMAL_DIGITS, wholeDigits + scale)), scale);

/** The integer type that holds the values of both. */
export const widerInteger = (a: SqlType, b: SqlType): SqlType => (wholeDigitsOf(a) >= wholeDigitsOf(b) ? a : b);
