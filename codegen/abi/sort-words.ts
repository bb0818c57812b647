import { columnDomain } from '../../ir/expressions/domain.ts';
import type { RowStore, StoredKey } from '../../ir/pipelines/stores.ts';
import { sizeOf } from '../../ir/range.ts';
import { columnElement } from './record.ts';

/** The counters for a digit of this many bits, and the lines that its records go to, stay in the cache. */
export const MAX_DIGIT_BITS = 11;

/** Each word has loops of its own, so with more than these the code takes too long to compile. */
const MAX_WORDS = 4;

/**
 * Offsets in the table through which one slice of records takes part in a split. A record's digit is its word less
 * `min`, shifted right. Each digit has a 32-bit counter: first of its records' bytes, then of where the next one goes.
 */
export const DIGIT_TABLE = { min: 0, max: 8, shift: 16, counters: 24 } as const;

/** A part of a key as an unsigned number: its value, or the bit that puts NULL on one side. */
export interface SortField {
  readonly key: StoredKey;
  readonly part: 'null' | 'value';
  readonly bits: number;
}

/** Fields end to end in at most 64 bits, the most significant first. Records sort as these numbers do. */
export type SortWord = readonly SortField[];

function fieldsOf(key: StoredKey): SortField[] {
  const { range, nullable } = columnDomain(key.column);
  const element = columnElement(key.column);
  const bits = element === 'text' ? Infinity : element === 'f64' ? 64 : (sizeOf(range) - 1n).toString(2).length;
  const value = { key, part: 'value', bits } as const;
  return nullable ? [{ key, part: 'null', bits: 1 }, value] : [value];
}

const bitsOf = (fields: readonly SortField[]): number => fields.reduce((sum, { bits }) => sum + bits, 0);

/** The words by which a radix sort orders a store, the most significant first. None if it is to compare instead. */
export function sortWords({ order, isLarge }: RowStore): SortWord[] {
  const fields = order.flatMap(fieldsOf);
  if (!isLarge || fields.some(({ bits }) => bits > 64)) return [];
  const words: SortField[][] = [];
  for (const field of fields) {
    const latest = words.at(-1);
    if (latest && bitsOf(latest) + field.bits <= 64) latest.push(field);
    else words.push([field]);
  }
  return words.length <= MAX_WORDS ? words : [];
}
