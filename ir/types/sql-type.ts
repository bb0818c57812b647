import { RESERVED_KEYWORDS } from '../reserved-words.ts';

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
  'json',
  'jsonb',
] as const;

/** The kinds of type that hold no other. */
export const TYPE_KINDS = [...PLAIN_KINDS, 'varchar', 'decimal'] as const;

export type PlainKind = (typeof PLAIN_KINDS)[number];
export type NestedKind = NestedType['kind'];
export type TypeKind = (typeof TYPE_KINDS)[number] | NestedKind | 'enum';

/** A SQL type, as plain data that can be stored or sent to a thread. `descriptionOf` tells what it means. */
export type SqlType =
  | { readonly kind: PlainKind }
  | TextType
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | EnumType
  | NestedType;

export interface EnumType {
  readonly kind: 'enum';
  /** Its qualified name, if it was made by CREATE TYPE. */
  readonly name?: string;
  readonly labels: readonly string[];
}

export type NamedEnum = EnumType & { readonly name: string };

export interface TextType {
  readonly kind: 'varchar';
  readonly length?: number;
  /** The text is the JSON of a nested value from outside, of this type. It is a VARCHAR like any other all the same. */
  readonly shape?: NestedType;
}

/** Make them with `listOf`, `structOf` and `mapOf`, which check them. */
export type NestedType = ListType | StructType | MapType;

export interface ListType {
  readonly kind: 'list';
  readonly element: SqlType;
}

export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly StructField[];
}

export interface StructField {
  readonly name: string;
  readonly type: SqlType;
}

export interface MapType {
  readonly kind: 'map';
  readonly key: SqlType;
  readonly value: SqlType;
}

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
/** SQL's JSON. JavaScript has that name already. */
export const JSON_AS_WRITTEN: SqlType = { kind: 'json' };
export const JSONB: SqlType = { kind: 'jsonb' };

export const MAX_DECIMAL_DIGITS = 38;
export const MILLIS_PER_DAY = 86_400_000;
export const MICROS_PER_DAY = 86_400_000_000n;

export const decimal = (precision: number, scale: number): SqlType => ({ kind: 'decimal', precision, scale });

/** The type as SQL spells it, with all its parameters. */
export function typeName(type: SqlType): string {
  if (type.kind === 'decimal') return `DECIMAL(${type.precision},${type.scale})`;
  if (type.kind === 'varchar') return type.length === undefined ? 'VARCHAR' : `VARCHAR(${type.length})`;
  if (type.kind === 'enum') return type.name ?? enumSpelling(type);
  if (type.kind === 'list') return `${typeName(type.element)}[]`;
  if (type.kind === 'map') return `MAP(${typeName(type.key)}, ${typeName(type.value)})`;
  if (type.kind === 'struct') return `STRUCT(${type.fields.map(fieldName).join(', ')})`;
  return (type.kind satisfies PlainKind).toUpperCase();
}

function fieldName({ name, type }: StructField): string {
  const isBare = /^[a-z_]\w*$/i.test(name) && !RESERVED_KEYWORDS.includes(name.toUpperCase());
  return name === '' ? typeName(type) : `${isBare ? name : `"${name.replaceAll('"', '""')}"`} ${typeName(type)}`;
}

const enumSpelling = ({ labels }: EnumType): string =>
  `ENUM(${labels.map((label) => `'${label.replaceAll("'", "''")}'`).join(', ')})`;

/** An enum's name stays when its labels change, and another database may have that name too. */
function labelsIn(type: SqlType): string {
  if (type.kind === 'enum') return enumSpelling(type);
  if (type.kind === 'list') return labelsIn(type.element);
  if (type.kind === 'map') return labelsIn(type.key) + labelsIn(type.value);
  return type.kind === 'struct' ? type.fields.map((field) => labelsIn(field.type)).join('') : '';
}

export const sameType = (a: SqlType, b: SqlType): boolean =>
  a === b || (typeName(a) === typeName(b) && labelsIn(a) === labelsIn(b));
