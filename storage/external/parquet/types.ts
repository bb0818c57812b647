import { formatScalar } from '../../../ir/scalar.ts';
import { PARQUET_INTERVAL } from '../../../ir/types/definitions/interval.ts';
import { UUID_BYTES } from '../../../ir/types/definitions/uuid.ts';
import { blobOf } from '../../../ir/types/forms/blob.ts';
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
  MICROS_PER_DAY,
  REAL,
  SMALLINT,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
  UUID,
  VARCHAR,
} from '../../../ir/types.ts';
import { checkedText, type Decoding, decimalDecoding, halfFloatOf, microsFrom } from '../interchange/decoding.ts';
import { recordedType } from '../interchange/recorded-types.ts';
import type { SchemaElement } from './library/metadata.ts';

/** A value of one of Parquet's physical types. */
export type Physical = number | bigint | boolean | Uint8Array;

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };

/** The Julian day of 1970-01-01. */
const JULIAN_EPOCH = 2_440_588n;

const numeric = (raw: Physical): number | bigint => (typeof raw === 'bigint' ? raw : Number(raw));

const asNumber = (type: SqlType): Decoding<Physical> => ({ type, decode: numeric, factor: 1 });

const asBytes = (type: SqlType, decode: (bytes: Uint8Array) => string | number | bigint): Decoding<Physical> => ({
  type,
  decode: (raw) => decode(raw as Uint8Array),
});

/** Text that must be UTF-8. */
export const TEXT_DECODING = asBytes(VARCHAR, checkedText);

export const UUID_TEXT_DECODING = asBytes(VARCHAR, (bytes) => formatScalar(UUID, UUID_BYTES.decode(bytes)));

/** A decimal's digits, which as bytes are two's complement with the high end first. */
function unscaled(raw: Physical): number | bigint {
  if (!(raw instanceof Uint8Array)) return numeric(raw);
  return BigInt.asIntN(
    8 * raw.length,
    raw.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );
}

function integerDecoding(bits: number, isSigned: boolean): Decoding<Physical> {
  if (isSigned) return asNumber(bits <= 8 ? TINYINT : bits <= 16 ? SMALLINT : bits <= 32 ? INTEGER : BIGINT);
  if (bits === 64) return { type: decimal(20, 0), decode: (raw) => BigInt.asUintN(64, BigInt(numeric(raw))) };
  return { type: integerDecoding(2 * bits, true).type, decode: (raw) => Number(raw) >>> 0 };
}

export const isUnsigned = ({ logical_type: logical, converted_type: converted }: SchemaElement): boolean =>
  logical?.type === 'INTEGER' ? !logical.isSigned : converted?.startsWith('UINT') === true;

/** The SQL type of a leaf column. Newer files describe it by a logical type, older ones by a converted type. */
export function decodingOf(element: SchemaElement, onRounding: () => void): Decoding<Physical> {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const timed = (sqlType: SqlType, digits: number): Decoding<Physical> => {
    const toMicros = microsFrom(digits, onRounding);
    return {
      type: sqlType,
      decode: (raw) => toMicros(numeric(raw)),
      factor: digits > 6 ? undefined : 10 ** (6 - digits),
    };
  };
  const isBytes = type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY';
  if (logical?.type === 'DECIMAL') return decimalDecoding(logical.precision, logical.scale, unscaled);
  if (converted === 'DECIMAL') return decimalDecoding(element.precision ?? 38, element.scale ?? 0, unscaled);
  if (isBytes) {
    if (logical?.type === 'UUID') return UUID_TEXT_DECODING;
    if (logical?.type === 'FLOAT16') return asBytes(REAL, ([low, high]) => halfFloatOf(low | (high << 8)));
    if (converted === 'INTERVAL') return asBytes(INTERVAL, PARQUET_INTERVAL.decode);
    const isText = ['STRING', 'UTF8', 'ENUM', 'JSON'].includes(logical?.type ?? converted);
    return isText ? TEXT_DECODING : asBytes(BLOB, blobOf);
  }
  if (type === 'INT96') {
    const toMicros = microsFrom(9, onRounding);
    const instant = (raw: bigint) =>
      ((raw >> 64n) - JULIAN_EPOCH) * MICROS_PER_DAY + BigInt(toMicros(BigInt.asIntN(64, raw)));
    return { type: TIMESTAMP, decode: (raw) => instant(BigInt(numeric(raw))) };
  }
  if (type !== 'INT32' && type !== 'INT64')
    return asNumber(type === 'BOOLEAN' ? BOOLEAN : type === 'FLOAT' ? REAL : DOUBLE);
  if (logical?.type === 'TIMESTAMP')
    return timed(logical.isAdjustedToUTC ? TIMESTAMPTZ : TIMESTAMP, DIGITS[logical.unit]);
  if (logical?.type === 'TIME') return timed(TIME, DIGITS[logical.unit]);
  if (logical?.type === 'INTEGER') return integerDecoding(logical.bitWidth, logical.isSigned);
  if ((logical?.type ?? converted) === 'DATE') return asNumber(DATE);
  const [kind, size] = converted.split('_');
  if (kind === 'TIME' || kind === 'TIMESTAMP')
    return timed(kind === 'TIME' ? TIME : TIMESTAMP, size === 'MILLIS' ? 3 : 6);
  return integerDecoding(Number(size ?? (type === 'INT32' ? 32 : 64)), kind !== 'UINT');
}

const formOf = ({ type, type_length, converted_type, logical_type }: Omit<SchemaElement, 'name'>): string =>
  [type, type_length, converted_type, logical_type?.type].join();

/** The SQL type of a column that is not nested: the one that the file records for it, if the column has that form. */
export function columnDecodingOf(
  element: SchemaElement,
  recorded: string | undefined,
  onRounding: () => void,
): Decoding<Physical> {
  const type = recordedType(recorded);
  const mapping = type && descriptionOf(type).parquet;
  return type && mapping?.codec && formOf(mapping.element) === formOf(element)
    ? asBytes(type, mapping.codec.decode)
    : decodingOf(element, onRounding);
}
