import type { FieldStorage, PackedField, RecordField } from '../../../../codegen/abi/record.ts';
import type { Datum } from '../../../../ir/scalar.ts';

// The fields of records, as JavaScript reads and writes them.

export const isNullAt = (view: DataView, { present }: RecordField, record: number): boolean =>
  present !== undefined && view.getUint8(record + present) === 0;

export const NUMBER_READERS: Readonly<
  Record<Exclude<FieldStorage, 'text'>, (view: DataView, at: number) => number | bigint>
> = {
  u8: (view, at) => view.getUint8(at),
  u16: (view, at) => view.getUint16(at, true),
  i32: (view, at) => view.getInt32(at, true),
  f64: (view, at) => view.getFloat64(at, true),
  i64(view, at) {
    const value = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    return Number.isSafeInteger(value) ? value : view.getBigInt64(at, true);
  },
  i128(view, at) {
    const value = (view.getBigInt64(at + 8, true) << 64n) + view.getBigUint64(at, true);
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  },
};

/** The code in a packed field. With the bits before it in its first byte, it fits a double. */
export function readCode(view: DataView, { start, width }: PackedField, record: number): number {
  const at = record + (start >> 3);
  const skipped = start & 7;
  const low = view.getUint32(at, true) >>> skipped;
  if (width < 32 - skipped) return low & ~(-1 << width);
  const high = view.getUint32(at + 4, true) & ~(-1 << (skipped + width - 32));
  return (high * 2 ** 32) / (1 << skipped) + low;
}

export const NUMBER_WRITERS: Readonly<
  Record<Exclude<FieldStorage, 'text'>, (view: DataView, at: number, value: Datum) => void>
> = {
  u8: (view, at, value) => view.setUint8(at, Number(value)),
  u16: (view, at, value) => view.setUint16(at, Number(value), true),
  i32: (view, at, value) => view.setInt32(at, Number(value), true),
  f64: (view, at, value) => view.setFloat64(at, Number(value), true),
  i64(view, at, value) {
    if (typeof value !== 'number') return view.setBigInt64(at, BigInt(value), true);
    view.setUint32(at, value, true);
    view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  },
  i128(view, at, value) {
    view.setBigInt64(at, BigInt(value), true);
    view.setBigInt64(at + 8, BigInt(value) >> 64n, true);
  },
};
