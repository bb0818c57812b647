import type { ResultColumn } from './result.ts';
import type { Value } from './values.ts';

// How the command and the playground show the values of a query that ran with `exact: true`.

/** Whether a column holds numbers, even if they come as text. */
export const isNumeric = ({ type }: ResultColumn): boolean => /^(\w+INT|INTEGER|REAL|DOUBLE|DECIMAL)\b/.test(type);

/** The shortest text that reads back as the same value. */
export function textOf(value: NonNullable<Value>, column: ResultColumn): string {
  if (value instanceof Uint8Array) return blobText(value);
  if (Object.is(value, -0)) return '-0';
  return String(column.type === 'REAL' ? shortestReal(Number(value)) : value);
}

/** A blob in PostgreSQL's hexadecimal form. */
export function blobText(bytes: Uint8Array): string {
  return `\\x${Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

/** A float printed as a double would show digits that it does not have: 0.10000000149011612 for 0.1. */
function shortestReal(real: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(real.toPrecision(digits));
    if (Math.fround(candidate) === real) return candidate;
  }
  return real;
}
