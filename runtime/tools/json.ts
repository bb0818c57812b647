import type { ResultColumn } from '../index.ts';

/** Results give JSON as text, where PostgreSQL's drivers parse it, and the libraries count on that. */
export const holdsJson = ({ type }: ResultColumn): boolean => /^JSONB?(\[\])*$/.test(type);

/** A value of such a column, which may be a list. */
export function parsedJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(parsedJson);
  return typeof value === 'string' ? JSON.parse(value) : value;
}
