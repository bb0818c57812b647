import type { Result } from '../../../runtime/index.ts';

// DuckDB's answers were recorded as JSON: wide integers, decimals, times and JSON itself as text, a struct as an object,
// and a map as a list of its entries.

const NUMBER = /^-?(?:\d+\.?\d*(?:e[-+]?\d+)?|Infinity)$|^NaN$/;
const INTEGER = /^-?\d+$/;

/** A REAL has about seven digits. */
const TOLERANCE = 1e-6;

function asRecorded(value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  if (value instanceof Map) return Array.from(value, ([key, item]) => asRecorded({ key, value: item }));
  if (Array.isArray(value)) return value.map(asRecorded);
  if (value === null || typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, asRecorded(field)]));
}

function sameNumber(a: string, b: string): boolean {
  if (!NUMBER.test(a) || !NUMBER.test(b)) return false;
  if (INTEGER.test(a) && INTEGER.test(b)) return BigInt(a) === BigInt(b);
  const [x, y] = [Number(a), Number(b)];
  return Object.is(x, y) || Math.abs(x - y) <= TOLERANCE * Math.min(Math.abs(x), Math.abs(y));
}

/** Numbers are compared by value, whatever their types. Text has to be the same to the letter. */
function sameValue(found: unknown, recorded: unknown, type: string): boolean {
  if (found === recorded) return true;
  if (found === null || recorded === null) return false;
  if (typeof found !== 'object' || typeof recorded !== 'object')
    return typeof found !== 'object' && type !== 'VARCHAR' && sameNumber(String(found), String(recorded));
  const [ours, theirs] = [Object.entries(found), Object.entries(recorded)];
  // The fields of a struct without names were recorded under one key, so only the last is left.
  if (theirs[0]?.[0] === '') return sameValue(ours.at(-1)?.[1], theirs[0][1], type);
  return (
    ours.length === theirs.length &&
    ours.every(([key, item], at) => key === theirs[at][0] && sameValue(item, theirs[at][1], type))
  );
}

/** How a result differs from the recorded rows, taken in any order. */
export function differenceFrom(recorded: readonly (readonly unknown[])[], result: Result): string | undefined {
  const rows = result.rows().map((row) => row.map(asRecorded));
  const types = result.columns.map(({ type }) => type);
  const missing = [...recorded];
  const surplus = rows.filter((row) => {
    const at = missing.findIndex(
      (other) => other.length === row.length && row.every((value, i) => sameValue(value, other[i], types[i])),
    );
    if (at >= 0) missing.splice(at, 1);
    return at < 0;
  });
  if (surplus.length === 0 && missing.length === 0) return undefined;
  const some = (list: readonly unknown[]) => JSON.stringify(list.slice(0, 3)).slice(0, 300);
  return `got ${some(surplus)}, recorded ${some(missing)}`;
}
