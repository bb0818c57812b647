import { expected, internalError } from '../../ir/errors.ts';
import { columnDomain } from '../../ir/expressions/domain.ts';
import type { Column, Domain } from '../../ir/expressions/expression.ts';
import type { FormatElement } from '../../ir/format.ts';
import { packedBits, type StoreFormat } from '../../ir/pipelines/store-format.ts';
import { contains, INT32, INT64, type Range } from '../../ir/range.ts';
import { familyOf, type SqlType } from '../../ir/types.ts';

export type ExactElement = 'i32' | 'i64' | 'i128';

/** The narrowest integer that holds a range. */
export const exactElement = (range: Range): ExactElement =>
  contains(INT32, range) ? 'i32' : contains(INT64, range) ? 'i64' : 'i128';

/** How generated code holds values of this type and domain. */
export function elementOf(type: SqlType, { range }: Domain): FormatElement {
  const family = familyOf(type);
  if (family === 'exact') return exactElement(range);
  return family === 'float' ? 'f64' : 'text';
}

export const columnElement = (column: Column): FormatElement => elementOf(column.type, columnDomain(column));

/** How a field lies in memory. Text is a 32-bit address and a 32-bit length in bytes. */
export type FieldStorage = FormatElement | 'u8' | 'u16';

export const BYTES: Readonly<Record<FieldStorage, number>> = {
  u8: 1,
  u16: 2,
  i32: 4,
  i64: 8,
  i128: 16,
  f64: 8,
  text: 8,
};

export interface RecordField {
  readonly storage: FieldStorage;
  readonly offset: number;
  /** The offset of a byte that is 0 for NULL, so that zeroed memory reads as NULL. Absent if it never is. */
  readonly present: number | undefined;
}

/** A value as `code + base`, where the code lies in `width` bits from bit `start` of the record. */
export interface PackedField {
  readonly storage: 'bits';
  readonly start: number;
  readonly width: number;
  readonly base: bigint;
  /** Code 0 is NULL. */
  readonly nullable: boolean;
}

function storageOf(column: Column, format: StoreFormat): FieldStorage {
  if (format === 'plain') return columnElement({ ...column, domain: undefined });
  const element = columnElement(column);
  const { min, max } = columnDomain(column).range;
  if (element !== 'i32' || min < 0n || max > 0xffffn) return element;
  return max > 0xffn ? 'u16' : 'u8';
}

/**
 * Rows of fixed size. Everything that rests between pipelines, and everything that passes between generated code
 * and JavaScript, is an array of such records. Whole fields come first, the widest ahead, and then the packed ones.
 */
export class RecordLayout {
  readonly columns: readonly Column[];
  readonly size: number;
  /** The packed fields lie from this offset to the record's end. They can only be written all at once. */
  readonly packedOffset: number;
  private readonly fields = new Map<Column, RecordField | PackedField>();

  /** In the format `bits`, those of `packable` are packed that can be. */
  constructor(columns: readonly Column[], format: StoreFormat = 'bytes', packable: readonly Column[] = []) {
    this.columns = columns;
    const packed = new Set(format === 'bits' ? packable.filter((column) => packedBits(column) !== undefined) : []);
    const whole = columns
      .filter((column) => !packed.has(column))
      .map((column) => ({ column, storage: storageOf(column, format) }));
    whole.sort((a, b) => BYTES[b.storage] - BYTES[a.storage]);
    let offset = 0;
    let end = whole.reduce((sum, { storage }) => sum + BYTES[storage], 0);
    for (const { column, storage } of whole) {
      this.fields.set(column, { storage, offset, present: columnDomain(column).nullable ? end++ : undefined });
      offset += BYTES[storage];
    }
    this.packedOffset = end;
    let start = 8 * end;
    for (const column of packed) {
      const { range, nullable } = columnDomain(column);
      const width = packedBits(column) ?? 0;
      this.fields.set(column, { storage: 'bits', start, width, base: range.min - BigInt(nullable), nullable });
      start += width;
    }
    const alignment = packed.size > 0 ? 1 : Math.min(BYTES[whole[0]?.storage ?? 'u8'], 4);
    this.size = Math.max(Math.ceil(start / 8 / alignment) * alignment, 1);
  }

  field(column: Column): RecordField | PackedField {
    return expected(this.fields.get(column), `field ${column.name}`);
  }

  wholeField(column: Column): RecordField {
    const field = this.field(column);
    if (field.storage === 'bits') throw internalError(`field ${column.name} is packed`);
    return field;
  }
}
