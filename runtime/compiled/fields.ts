import type { Field, PackedField, RecordLayout, Storage } from '../../codegen/abi/record.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import { type Datum, isWide, type Scalar } from '../../ir/scalar.ts';
import type { Memory } from '../../storage/memory.ts';
import { decodeText } from '../../storage/utf8.ts';
import type { Arena } from './arena.ts';

// The fields of records, as JavaScript reads and writes them.

export const isNullAt = (view: DataView, { present }: Field, record: number): boolean =>
  present !== undefined && view.getUint8(record + present) === 0;

export const NUMBER_READERS: Readonly<
  Record<Exclude<Storage, 'text'>, (view: DataView, at: number) => number | bigint>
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
  const [at, skipped] = [record + (start >> 3), start % 8];
  const high = view.getUint32(at + 4, true) & ((1 << Math.max(skipped + width - 32, 0)) - 1);
  return Math.floor((high * 2 ** 32 + view.getUint32(at, true)) / 2 ** skipped) % 2 ** width;
}

/** Up to this many bytes, putting ASCII together is quicker than calling the decoder. */
const SHORT_TEXT_BYTES = 256;

function readText(bytes: Uint8Array, address: number, length: number): string {
  if (length <= SHORT_TEXT_BYTES) {
    const codes = new Array<number>(length);
    let at = 0;
    for (; at < length && bytes[address + at] < 0x80; at++) codes[at] = bytes[address + at];
    if (at === length) return String.fromCharCode(...codes);
  }
  return decodeText(bytes.slice(address, address + length));
}

export function fieldReader(memory: Memory, layout: RecordLayout, column: Column): (record: number) => Scalar {
  const field = layout.wholeField(column);
  const { storage, offset } = field;
  const readNumber = storage === 'text' ? undefined : NUMBER_READERS[storage];
  const asBigint = isWide(column.type);
  return (record) => {
    const { view } = memory;
    const at = record + offset;
    if (isNullAt(view, field, record)) return null;
    if (!readNumber) return readText(memory.bytes, view.getUint32(at, true), view.getUint32(at + 4, true));
    return asBigint ? BigInt(readNumber(view, at)) : readNumber(view, at);
  };
}

const NUMBER_WRITERS: Readonly<Record<Exclude<Storage, 'text'>, (view: DataView, at: number, value: Datum) => void>> = {
  u8: (view, at, value) => view.setUint8(at, Number(value)),
  u16: (view, at, value) => view.setUint16(at, Number(value), true),
  i32: (view, at, value) => view.setInt32(at, Number(value), true),
  f64: (view, at, value) => view.setFloat64(at, Number(value), true),
  i64: (view, at, value) => view.setBigInt64(at, BigInt(value), true),
  i128(view, at, value) {
    view.setBigInt64(at, BigInt(value), true);
    view.setBigInt64(at + 8, BigInt(value) >> 64n, true);
  },
};

export function fieldWriter(
  memory: Memory,
  layout: RecordLayout,
  column: Column,
  arena: Arena,
): (record: number, value: Scalar) => void {
  const { storage, offset, present } = layout.wholeField(column);
  const writeNumber = storage === 'text' ? undefined : NUMBER_WRITERS[storage];
  return (record, value) => {
    if (present !== undefined) memory.view.setUint8(record + present, Number(value !== null));
    if (value === null) return;
    if (writeNumber) writeNumber(memory.view, record + offset, value);
    else arena.addAt(record + offset, String(value));
  };
}
