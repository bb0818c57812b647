import { type Datum, formatScalar } from '../../../ir/scalar.ts';
import { blobOf } from '../../../ir/types/forms/blob.ts';
import { BLOB, descriptionOf, type SqlType } from '../../../ir/types.ts';

/** A SQL value within a nested one. */
export class JsonLeaf {
  constructor(
    readonly type: SqlType,
    readonly value: Datum,
  ) {}

  toString(): string {
    return formatScalar(this.type, this.value);
  }
}

/** The JSON for the text of a SQL value. JSON has no NaN or Infinity, so those are strings. */
export function jsonOfText(type: SqlType, text: string): string {
  const { notation } = descriptionOf(type).text;
  // Readers take `-0` for an integer, and lose its sign.
  if (notation === 'number' && text === '-0') return '-0.0';
  return notation === 'boolean' || (notation === 'number' && /\d$/.test(text)) ? text : JSON.stringify(text);
}

/** The JSON for a nested value. Unlike `JSON.stringify`, it takes bigints, maps and typed arrays. */
export function jsonOf(value: unknown): string {
  if (value === null || value === undefined) return 'null';
  if (value instanceof JsonLeaf) return jsonOfText(value.type, String(value));
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value instanceof Date) return JSON.stringify(value) ?? 'null';
  if (value instanceof Uint8Array) return jsonOf(new JsonLeaf(BLOB, blobOf(value)));
  if (value instanceof Map) return objectOf([...value]);
  if (Symbol.iterator in value) return `[${Array.from(value as Iterable<unknown>, jsonOf).join(',')}]`;
  return objectOf(Object.entries(value));
}

const objectOf = (entries: readonly (readonly [unknown, unknown])[]): string =>
  `{${entries.map(([key, value]) => `${JSON.stringify(String(key))}:${jsonOf(value)}`).join(',')}}`;
