import { declaredType, isTypeKind, type SqlType } from '../../../ir/types.ts';

/**
 * Bytes that another program wrote keep the type that programs have come to expect, which is VARCHAR or BLOB. So where
 * Sinter writes a column through a codec, it records the kind under this key in the file's metadata.
 */
export const TYPE_KEY = 'sinter:type';

/** Parquet has metadata only for the whole file. */
export const typeKeyOf = (column: string): string => `${TYPE_KEY}:${column}`;

/** The key for one leaf of a nested column, counted from 0. */
export const leafKeyOf = (column: string, nth: number): string => `${TYPE_KEY}.${nth}:${column}`;

/** The type that such a record names. One from a later release is passed over. */
export const recordedType = (kind: string | undefined): SqlType | undefined =>
  kind !== undefined && isTypeKind(kind) ? declaredType(kind, []) : undefined;

/** The same, if that is JSON or JSONB, whose values are text in the file too. */
export const recordedJson = (kind: string | undefined): SqlType | undefined =>
  kind === 'json' || kind === 'jsonb' ? recordedType(kind) : undefined;
