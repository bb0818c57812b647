import { INT16, INT32, INT64, INT128, type Range, signedRange } from './range.ts';

/**
 * A SQL type. Past the binder only its {@link Family} matters, and for an exact type its bounds:
 *
 * | Type | Held as |
 * |---|---|
 * | boolean | 0 or 1 |
 * | decimal | the value times 10^scale |
 * | date | days since 1970-01-01 |
 * | time | microseconds since midnight |
 * | timestamp, timestamptz | microseconds since 1970-01-01 00:00 UTC |
 * | interval | span × 2^64 + months × 2^32 + days, where span is the whole length in microseconds |
 * | real | a double that is also a float |
 * | blob | text with one character, U+0000 to U+00FF, for each byte |
 */
export type SqlType =
  | { readonly kind: PlainTypeKind }
  | { readonly kind: 'varchar'; readonly length?: number }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number };

type PlainTypeKind =
  | 'boolean'
  | 'tinyint'
  | 'smallint'
  | 'integer'
  | 'bigint'
  | 'real'
  | 'double'
  | 'blob'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'timestamptz'
  | 'interval';

export const BOOLEAN: SqlType = { kind: 'boolean' };
export const TINYINT: SqlType = { kind: 'tinyint' };
export const SMALLINT: SqlType = { kind: 'smallint' };
export const INTEGER: SqlType = { kind: 'integer' };
export const BIGINT: SqlType = { kind: 'bigint' };
export const REAL: SqlType = { kind: 'real' };
export const DOUBLE: SqlType = { kind: 'double' };
export const VARCHAR: SqlType = { kind: 'varchar' };
export const BLOB: SqlType = { kind: 'blob' };
export const DATE: SqlType = { kind: 'date' };
export const TIME: SqlType = { kind: 'time' };
export const TIMESTAMP: SqlType = { kind: 'timestamp' };
export const TIMESTAMPTZ: SqlType = { kind: 'timestamptz' };
export const INTERVAL: SqlType = { kind: 'interval' };

const KINDS: Readonly<Record<SqlType['kind'], true>> = {
  boolean: true,
  tinyint: true,
  smallint: true,
  integer: true,
  bigint: true,
  decimal: true,
  real: true,
  double: true,
  varchar: true,
  blob: true,
  date: true,
  time: true,
  timestamp: true,
  timestamptz: true,
  interval: true,
};

/** Whether there is a type of this kind. Database files hold these names, so none may change. */
export const isTypeKind = (name: string): name is SqlType['kind'] => Object.hasOwn(KINDS, name);

export const MAX_DECIMAL_DIGITS = 38;
export const MILLIS_PER_DAY = 86_400_000;
export const MICROS_PER_DAY = 86_400_000_000n;

export const decimal = (precision: number, scale: number): SqlType => ({ kind: 'decimal', precision, scale });

/** How a type computes: as an integer, as an IEEE double, or as UTF-8 bytes. */
export type Family = 'exact' | 'float' | 'text';

export function familyOf(type: SqlType): Family {
  if (type.kind === 'real' || type.kind === 'double') return 'float';
  return type.kind === 'varchar' || type.kind === 'blob' ? 'text' : 'exact';
}

/** From 0001-01-01 to 9999-12-31. */
const DAYS: Range = { min: -719_162n, max: 2_932_896n };
const INSTANTS: Range = { min: DAYS.min * MICROS_PER_DAY, max: (DAYS.max + 1n) * MICROS_PER_DAY - 1n };

const BOUNDS: Partial<Record<SqlType['kind'], Range>> = {
  boolean: { min: 0n, max: 1n },
  tinyint: signedRange(8),
  smallint: INT16,
  integer: INT32,
  bigint: INT64,
  date: DAYS,
  time: { min: 0n, max: MICROS_PER_DAY },
  timestamp: INSTANTS,
  timestamptz: INSTANTS,
};

const DECIMAL_BOUNDS = Array.from({ length: MAX_DECIMAL_DIGITS + 1 }, (_, digits) => {
  const max = 10n ** BigInt(digits) - 1n;
  return { min: -max, max };
});

/** The integers that stand for values of an exact type. */
export function boundsOf(type: SqlType): Range {
  return type.kind === 'decimal' ? DECIMAL_BOUNDS[type.precision] : (BOUNDS[type.kind] ?? INT128);
}

/** The type as SQL spells it. */
export function typeName(type: SqlType): string {
  if (type.kind === 'decimal') return `DECIMAL(${type.precision},${type.scale})`;
  if (type.kind === 'varchar' && type.length !== undefined) return `VARCHAR(${type.length})`;
  return type.kind.toUpperCase();
}

export const sameType = (a: SqlType, b: SqlType): boolean => a === b || typeName(a) === typeName(b);
