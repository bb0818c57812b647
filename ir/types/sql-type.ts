/** The kinds of type that have no parameters. Files hold the names of all kinds, so none may change. */
const PLAIN_KINDS = [
  'boolean',
  'tinyint',
  'smallint',
  'integer',
  'bigint',
  'real',
  'double',
  'blob',
  'date',
  'time',
  'timestamp',
  'timestamptz',
  'interval',
  'uuid',
] as const;

export const TYPE_KINDS = [...PLAIN_KINDS, 'varchar', 'decimal'] as const;

export type PlainKind = (typeof PLAIN_KINDS)[number];
export type TypeKind = (typeof TYPE_KINDS)[number];

/** A SQL type, as plain data that can be stored or sent to a thread. `descriptionOf` tells what it means. */
export type SqlType =
  | { readonly kind: PlainKind }
  | { readonly kind: 'varchar'; readonly length?: number }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number };

export type TypeOfKind<Kind extends TypeKind> = SqlType & { readonly kind: Kind };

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
export const UUID: SqlType = { kind: 'uuid' };

export const MAX_DECIMAL_DIGITS = 38;
export const MILLIS_PER_DAY = 86_400_000;
export const MICROS_PER_DAY = 86_400_000_000n;

export const decimal = (precision: number, scale: number): SqlType => ({ kind: 'decimal', precision, scale });

/** The type as SQL spells it, with all its parameters. */
export function typeName(type: SqlType): string {
  if (type.kind === 'decimal') return `DECIMAL(${type.precision},${type.scale})`;
  if (type.kind === 'varchar') return type.length === undefined ? 'VARCHAR' : `VARCHAR(${type.length})`;
  return (type.kind satisfies PlainKind).toUpperCase();
}

export const sameType = (a: SqlType, b: SqlType): boolean => a === b || typeName(a) === typeName(b);
