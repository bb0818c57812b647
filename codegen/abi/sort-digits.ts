import { columnDomain } from '../../ir/expressions/domain.ts';
import type { RowStore, StoredKey } from '../../ir/pipelines/stores.ts';
import { sizeOf } from '../../ir/range.ts';
import { columnElement } from './record.ts';

/** The counters for a digit of this many bits, and the lines that its records go to, stay in the cache. */
export const MAX_DIGIT_BITS = 11;

/** With more passes than these, comparing the records is quicker. */
const MAX_PASSES = 14;

/** A part of a key as an unsigned number: its value, or the bit that puts NULL on one side. */
export interface SortField {
  readonly key: StoredKey;
  readonly part: 'null' | 'value';
  readonly bits: number;
}

/** Fields end to end in at most 64 bits, the most significant first. Records sort as these numbers do. */
export interface SortWord {
  readonly fields: readonly SortField[];
  readonly digits: number;
  readonly digitBits: number;
}

function fieldsOf(key: StoredKey): SortField[] {
  const { range, nullable } = columnDomain(key.column);
  const element = columnElement(key.column);
  const bits = element === 'text' ? Infinity : element === 'f64' ? 64 : (sizeOf(range) - 1n).toString(2).length;
  const value = { key, part: 'value', bits } as const;
  return nullable ? [{ key, part: 'null', bits: 1 }, value] : [value];
}

const bitsOf = (fields: readonly SortField[]): number => fields.reduce((sum, { bits }) => sum + bits, 0);

/** The words by which a radix sort orders a store, the least significant first. None if it is to compare instead. */
export function sortWords({ order, isLarge }: RowStore): SortWord[] {
  const all = order.flatMap(fieldsOf);
  if (!isLarge || all.some(({ bits }) => bits > 64)) return [];
  const packed: SortField[][] = [];
  for (const field of all.reverse()) {
    const latest = packed.at(-1);
    if (latest && bitsOf(latest) + field.bits <= 64) latest.unshift(field);
    else packed.push([field]);
  }
  const words = packed.map((fields) => {
    const digits = Math.ceil(bitsOf(fields) / MAX_DIGIT_BITS);
    return { fields, digits, digitBits: Math.ceil(bitsOf(fields) / digits) };
  });
  return radixPasses(words) <= MAX_PASSES ? words : [];
}

export const radixPasses = (words: readonly SortWord[]): number => words.reduce((sum, { digits }) => sum + digits, 0);
