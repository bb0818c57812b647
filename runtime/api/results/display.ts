import { quoted, quotedIfNeeded } from '../../../ir/types/nested/quoting.ts';
import type { ResultColumn } from './result.ts';
import type { Value } from './values.ts';

// How the command and the playground show the values of a query that ran with `exact: true`.

/** Whether a column holds numbers, even if they come as text. */
export const isNumeric = ({ type }: ResultColumn): boolean =>
  /^((TINY|SMALL|BIG)INT|INTEGER|REAL|DOUBLE|DECIMAL(\([\d,]+\))?)$/.test(type);

/** Whether a column holds dates or timestamps. */
export const isTemporal = ({ type }: ResultColumn): boolean => /^(DATE|TIMESTAMP|TIMESTAMPTZ)$/.test(type);

type Spelling = (value: NonNullable<Value>, column: ResultColumn) => string;

/** The shortest text that reads back as the same value. The parts of a nested one may be spelt otherwise. */
export function textOf(value: NonNullable<Value>, column: ResultColumn, spellPart: Spelling = textOf): string {
  if (value instanceof Uint8Array) return blobText(value);
  if (isNestedValue(value)) return nestedText(value, column, spellPart);
  if (Object.is(value, -0)) return '-0';
  return String(column.type === 'REAL' ? shortestReal(Number(value)) : value);
}

type NestedValue = Exclude<Value, string | number | bigint | boolean | Date | Uint8Array | null>;

export const isNestedValue = (value: Value): value is NestedValue =>
  typeof value === 'object' && value !== null && !(value instanceof Uint8Array || value instanceof Date);

/** A list's element, a struct's fields or a map's key and value, as far as the name of a type tells them. */
export function partsOfColumn({ type }: ResultColumn): ResultColumn[] {
  if (type.endsWith('[]')) return [{ name: '', type: type.slice(0, -2) }];
  const parts = [''];
  let depth = 0;
  for (const token of /^(?:STRUCT|MAP)\((.+)\)$/s.exec(type)?.[1].match(/"[^"]*"|, |./gs) ?? []) {
    depth += Number(token === '(') - Number(token === ')');
    if (token === ', ' && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.filter(Boolean).map((part) => {
    const [, name = '', own] = /^(?:((?:"[^"]*")+|\w+) )?(.*)$/s.exec(part) ?? [];
    return { name: name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name, type: own };
  });
}

/** The items of a nested value, each with its key if it has one. `show` makes the text of a key or of a value. */
export function itemsOf(value: NestedValue, column: ResultColumn, show: (part: Value, column: ResultColumn) => string) {
  const parts = partsOfColumn(column);
  if (value instanceof Map) return Array.from(value, ([key, each]) => [show(key, parts[0]), show(each, parts[1])]);
  if (Array.isArray(value)) return value.map((each, at) => [show(each, parts[Math.min(at, parts.length - 1)])]);
  return parts.map((part) => [part.name, show(value[part.name], part)]);
}

function elementText(value: Value, column: ResultColumn, spell: Spelling): string {
  if (value === null) return 'NULL';
  return isNestedValue(value) || /^JSONB?$/.test(column.type)
    ? spell(value, column)
    : quotedIfNeeded(spell(value, column));
}

/** As a cast writes it. */
function nestedText(value: NestedValue, column: ResultColumn, spell: Spelling): string {
  const items = itemsOf(value, column, (part, type) => elementText(part, type, spell));
  if (Array.isArray(value)) return column.type.endsWith(']') ? `[${items.join(', ')}]` : `(${items.join(', ')})`;
  return `{${items.map(([key, each]) => (value instanceof Map ? `${key}=${each}` : `${quoted(key)}: ${each}`)).join(', ')}}`;
}

/** A blob in PostgreSQL's hexadecimal form. */
export function blobText(bytes: Uint8Array): string {
  return `\\x${Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

/** A float printed as a double would show digits that it does not have: 0.10000000149011612 for 0.1. */
export function shortestReal(real: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(real.toPrecision(digits));
    if (Math.fround(candidate) === real) return candidate;
  }
  return real;
}
