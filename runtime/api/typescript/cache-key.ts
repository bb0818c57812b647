import { type AnyFunction, isFunction, sourceOf } from '../../../frontend/typescript/sources.ts';
import { identityOf } from '../../../ir/fingerprint.ts';

/** A text that two typed queries, or parts of them, share if they would be bound alike. */
export function cacheKeyOf(value: unknown): string {
  if (isFunction(value)) return `function ${cacheKeyOfFunction(value)}`;
  if (typeof value === 'string') return `${value.length}:${value}`;
  if (typeof value !== 'object' || value === null)
    return Object.is(value, -0) ? '-0' : `${typeof value} ${String(value)}`;
  if (value instanceof Date) return `date ${value.getTime()}`;
  if (value instanceof Uint8Array) return `bytes(${value})`;
  if (Array.isArray(value)) return `[${value.map(cacheKeyOf)}]`;
  return `{${Object.entries(value).map(([name, field]) => cacheKeyOf(name) + cacheKeyOf(field))}}`;
}

/** Only what a function throws may come from outside it, and so differ between two with the same source. */
function cacheKeyOfFunction(code: AnyFunction): string {
  const source = sourceOf(code);
  return source.includes('throw') ? `#${identityOf(code)}` : cacheKeyOf(source);
}
