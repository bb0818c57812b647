import { formatScalar } from '../scalar.ts';
import { blobOf } from '../types/forms/blob.ts';
import { BLOB } from '../types.ts';

/** The JSON for a JavaScript value. Unlike `JSON.stringify`, it takes bigints, maps and typed arrays. */
export function jsonOf(value: unknown): string {
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value instanceof Date) return JSON.stringify(value) ?? 'null';
  if (value instanceof Uint8Array) return JSON.stringify(formatScalar(BLOB, blobOf(value)));
  if (value instanceof Map) return objectOf([...value]);
  if (Symbol.iterator in value) return `[${Array.from(value as Iterable<unknown>, jsonOf).join(',')}]`;
  return objectOf(Object.entries(value));
}

const objectOf = (entries: readonly (readonly [unknown, unknown])[]): string =>
  `{${entries.map(([key, value]) => `${JSON.stringify(String(key))}:${jsonOf(value)}`).join(',')}}`;
