import { expected } from '../../ir/errors.ts';
import { columnDomain } from '../../ir/expressions/domain.ts';
import type { Column, Domain } from '../../ir/expressions/expression.ts';
import type { Element } from '../../ir/format.ts';
import { contains, INT32, INT64, type Range } from '../../ir/range.ts';
import { familyOf, type SqlType } from '../../ir/types.ts';

export type ExactElement = 'i32' | 'i64' | 'i128';

/** The narrowest integer that holds a range. */
export const exactElement = (range: Range): ExactElement =>
  contains(INT32, range) ? 'i32' : contains(INT64, range) ? 'i64' : 'i128';

/** How generated code holds values of this type and domain. */
export function elementOf(type: SqlType, { range }: Domain): Element {
  const family = familyOf(type);
  if (family === 'exact') return exactElement(range);
  return family === 'float' ? 'f64' : 'text';
}

export const columnElement = (column: Column): Element => elementOf(column.type, columnDomain(column));

/** How a field lies in memory. Text is a 32-bit address and a 32-bit length in bytes. */
export type Storage = Element | 'u8' | 'u16';

export const BYTES: Readonly<Record<Storage, number>> = { u8: 1, u16: 2, i32: 4, i64: 8, i128: 16, f64: 8, text: 8 };

export interface Field {
  readonly storage: Storage;
  readonly offset: number;
  /** The offset of a byte that is 0 for NULL, so that zeroed memory reads as NULL. Absent if it never is. */
  readonly present: number | undefined;
}

function storageOf(column: Column): Storage {
  const element = columnElement(column);
  const { min, max } = columnDomain(column).range;
  if (element !== 'i32' || min < 0n || max > 0xffffn) return element;
  return max > 0xffn ? 'u16' : 'u8';
}

/**
 * Rows of fixed size, each field as narrow as its domain allows. Everything that rests between pipelines, and
 * everything that passes between generated code and JavaScript, is an array of such records.
 */
export class RecordLayout {
  readonly columns: readonly Column[];
  readonly size: number;
  private readonly fields = new Map<Column, Field>();

  constructor(columns: readonly Column[]) {
    this.columns = columns;
    const widestFirst = columns.map((column) => ({ column, storage: storageOf(column) }));
    widestFirst.sort((a, b) => BYTES[b.storage] - BYTES[a.storage]);
    let offset = 0;
    let end = widestFirst.reduce((sum, { storage }) => sum + BYTES[storage], 0);
    for (const { column, storage } of widestFirst) {
      this.fields.set(column, { storage, offset, present: columnDomain(column).nullable ? end++ : undefined });
      offset += BYTES[storage];
    }
    const alignment = Math.min(BYTES[widestFirst[0]?.storage ?? 'u8'], 8);
    this.size = Math.max(Math.ceil(end / alignment) * alignment, 1);
  }

  field(column: Column): Field {
    return expected(this.fields.get(column), `field ${column.name}`);
  }
}
