import { blobOf } from '../../../ir/types/forms/blob.ts';
import { packInterval } from '../../../ir/types/time/interval.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimal,
  descriptionOf,
  INTEGER,
  INTERVAL,
  MILLIS_PER_DAY,
  REAL,
  SMALLINT,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
  VARCHAR,
} from '../../../ir/types.ts';
import { type Decoding, decimalDecoding, microsFrom } from '../interchange/decoding.ts';
import { recordedType, TYPE_KEY } from '../interchange/recorded-types.ts';
import { jsonOf } from '../json/text.ts';

/** What the types of Flechette and of `apache-arrow` have in common. The numbers are those of Arrow's schema. */
export interface ArrowType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly signed?: boolean;
  readonly isSigned?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly timezone?: string | null;
  readonly dictionary?: ArrowType;
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
  readonly metadata?: ReadonlyMap<string, string> | null;
}

/** One value of a column that is not NULL. */
export interface ArrowSlot {
  /** The value as the library converts it, which for numbers and times may be rounded. */
  value(): unknown;
  /** The signed integer at `offset` within a value of `width` bytes. */
  integer(width: number, offset?: number, size?: number): number | bigint;
}

const ID = { int: 2, float: 3, bool: 6, decimal: 7, date: 8, time: 9, timestamp: 10, interval: 11, duration: 18 };
const TEXT_IDS = [5, 20, 24];
const FIXED_SIZE_BINARY = 15;
const BINARY_IDS = [4, FIXED_SIZE_BINARY, 19, 23];

const SIGNED_TYPES: Readonly<Record<number, SqlType>> = {
  8: TINYINT,
  16: SMALLINT,
  32: INTEGER,
  64: BIGINT,
  128: decimal(20, 0),
};

function intervalDecoding(unit: number, toMicros: (nanos: number | bigint) => number | bigint): Decoding<ArrowSlot> {
  const width = 4 << unit;
  const decode = (cell: ArrowSlot): bigint => {
    const first = Number(cell.integer(width, 0, 4));
    if (unit === 0) return packInterval({ months: first, days: 0, micros: 0n });
    const second = Number(cell.integer(width, 4, 4));
    if (unit === 1) return packInterval({ months: 0, days: first, micros: 1000n * BigInt(second) });
    return packInterval({ months: first, days: second, micros: BigInt(toMicros(cell.integer(width, 8, 8))) });
  };
  return { type: INTERVAL, decode };
}

/** The SQL type of a column that has no dictionary. A nested one becomes JSON text. */
function decodingOf(type: ArrowType, onRounding: () => void): Decoding<ArrowSlot> {
  const { typeId, bitWidth = 64, unit = 0 } = type;
  const width = bitWidth / 8;
  const toMicros = microsFrom(typeId === ID.interval ? 9 : 3 * unit, onRounding);
  switch (typeId) {
    case ID.bool:
      return { type: BOOLEAN, decode: (cell) => Number(cell.value()) };
    case ID.int:
      if (type.signed ?? type.isSigned) return { type: SIGNED_TYPES[bitWidth], decode: (cell) => cell.integer(width) };
      return {
        type: SIGNED_TYPES[2 * bitWidth],
        decode: (cell) => BigInt.asUintN(bitWidth, BigInt(cell.integer(width))),
      };
    case ID.float:
      return { type: type.precision === 2 ? DOUBLE : REAL, decode: (cell) => Number(cell.value()) };
    case ID.decimal:
      return decimalDecoding(type.precision ?? 0, type.scale ?? 0, (cell) => cell.integer(width));
    case ID.date:
      return {
        type: DATE,
        decode: (cell) => (unit === 0 ? cell.integer(4) : Math.floor(Number(cell.integer(8)) / MILLIS_PER_DAY)),
      };
    case ID.time:
      return { type: TIME, decode: (cell) => toMicros(cell.integer(width)) };
    case ID.timestamp:
      return { type: type.timezone ? TIMESTAMPTZ : TIMESTAMP, decode: (cell) => toMicros(cell.integer(8)) };
    case ID.duration:
      return {
        type: INTERVAL,
        decode: (cell) => packInterval({ months: 0, days: 0, micros: BigInt(toMicros(cell.integer(8))) }),
      };
    case ID.interval:
      return intervalDecoding(unit, toMicros);
  }
  if (BINARY_IDS.includes(typeId)) return { type: BLOB, decode: (cell) => blobOf(cell.value() as Uint8Array) };
  return { type: VARCHAR, decode: (cell) => (TEXT_IDS.includes(typeId) ? String(cell.value()) : jsonOf(cell.value())) };
}

/** The SQL type of a field's values, or of the entries of its dictionary. A recorded type counts if the field has its form. */
export function fieldDecodingOf({ type: written, metadata }: ArrowField, onRounding: () => void): Decoding<ArrowSlot> {
  const held = written.dictionary ?? written;
  const type = recordedType(metadata?.get(TYPE_KEY));
  const mapping = type && descriptionOf(type).arrow;
  return type && mapping?.type === 'fixedSizeBinary' && held.typeId === FIXED_SIZE_BINARY
    ? { type, decode: (slot) => mapping.codec.decode(slot.value() as Uint8Array) }
    : decodingOf(held, onRounding);
}
