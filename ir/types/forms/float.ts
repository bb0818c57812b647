import { invalidText, textOutOfRange } from '../invalid.ts';
import type { SqlType } from '../sql-type.ts';

const FINITE = /^[+-]?(\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const SPECIAL = /^([+-]?)(?:(nan)|inf(?:inity)?)$/i;

/** The decimal digits that survive a round trip through the type. */
export const reliableDigits = (type: SqlType): number => (type.kind === 'real' ? 6 : 15);

/** Reads a REAL or a DOUBLE. A number that would become zero or infinite is out of range. */
export function parseFloating(type: SqlType, text: string): number {
  const trimmed = text.trim();
  const finite = FINITE.exec(trimmed);
  if (finite) {
    const value = type.kind === 'real' ? Math.fround(Number(trimmed)) : Number(trimmed);
    if (!Number.isFinite(value) || (value === 0 && /[1-9]/.test(finite[1]))) throw textOutOfRange(type, text);
    return value;
  }
  const special = SPECIAL.exec(trimmed);
  if (!special) throw invalidText(type, text);
  return special[2] ? Number.NaN : Number(`${special[1]}Infinity`);
}

function shortestReal(value: number): number {
  for (let digits = 1; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value || candidate === value) return candidate;
  }
}

/** Writes the fewest digits that read back as the same value. */
export function formatFloating(type: SqlType, value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const shortest = type.kind === 'real' ? shortestReal(value) : value;
  const magnitude = Math.abs(shortest);
  if (magnitude >= 1e-4 && magnitude < 10 ** reliableDigits(type)) return String(shortest);
  return shortest.toExponential().replace(/(?<=e[+-])\d$/, '0$&');
}
