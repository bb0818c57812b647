import { shortestReal } from '../api/results/display.ts';
import type { ResultColumn } from '../index.ts';

/** Results give a REAL exactly, where PostgreSQL's drivers give back the 1.1 that was stored. */
export const holdsReals = ({ type }: ResultColumn): boolean => /^REAL(\[\])*$/.test(type);

/** A value of such a column, which may be a list. */
export function asWritten(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asWritten);
  return typeof value === 'number' && value !== 0 ? shortestReal(value) : value;
}
