import type { Result } from '../../index.ts';
import { holdsJson, parsedJson } from '../json.ts';
import { asWritten, holdsReals } from '../reals.ts';

/** Drizzle's JSON columns parse any string that they are given, so a JSON string keeps its quotes until then. */
const fromJson = (value: unknown): unknown =>
  typeof value === 'string' && value[0] === '"' ? value : parsedJson(value);

function fromOther(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(fromOther);
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** The rows of an exact result, as Drizzle's columns expect them: times and decimals as text, and JSON parsed. */
export function rowsOf(result: Result | undefined, form: 'arrays' | 'objects'): unknown[] {
  if (!result) return [];
  const readers = result.columns.map((column) => {
    if (holdsJson(column)) return fromJson;
    return holdsReals(column) ? asWritten : fromOther;
  });
  const arrays = result.rows().map((row) => row.map((value, at) => readers[at](value)));
  if (form === 'arrays') return arrays;
  const objects = arrays.map((row) => Object.fromEntries(result.columns.map(({ name }, at) => [name, row[at]])));
  return Object.defineProperty(objects, 'affectedRows', { value: result.affectedRows });
}
