import { formatScalar, parseScalar } from '../../../../ir/scalar.ts';
import { PARQUET_INTERVAL } from '../../../../ir/types/definitions/interval.ts';
import { UUID_BYTES } from '../../../../ir/types/definitions/uuid.ts';
import { blobOf } from '../../../../ir/types/forms/blob.ts';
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
  MILLIS_PER_DAY,
  REAL,
  SMALLINT,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
  UUID,
  VARCHAR,
} from '../../../../ir/types.ts';
import {
  checkedText,
  type Decoding,
  decimalDecoding,
  durationFrom,
  halfFloatOf,
  microsFrom,
} from '../../interchange/decoding.ts';
import { recordedJson, recordedType } from '../../interchange/recorded-types.ts';
import type { SchemaElement } from '../library/metadata.ts';
import type { Meaning } from './meanings.ts';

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

const jsonDecoding = (type: SqlType) => asBytes(type, (bytes) => parseScalar(type, checkedText(bytes)));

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

/** A leaf of the schema, with what the file's metadata adds to it. */
export interface LeafElement extends SchemaElement {
  meaning?: Meaning;
  /** JSON or JSONB, if Sinter wrote that within a nested column. */
  json?: SqlType;
}

function timeDecoding(type: SqlType, digits: number, onRounding: () => void): Decoding<Physical> {
  const convert = (type === INTERVAL ? durationFrom : microsFrom)(digits, onRounding);
  return {
    type,
    decode: (raw) => convert(numeric(raw)),
    factor: digits > 6 || type === INTERVAL ? undefined : 10 ** (6 - digits),
  };
}

function meantDecoding(meaning: Meaning, { type }: SchemaElement, onRounding: () => void): Decoding<Physical> {
  if (meaning.kind === 'date')
    return type === 'INT32'
      ? asNumber(DATE)
      : { type: DATE, decode: (raw) => Math.floor(Number(raw) / MILLIS_PER_DAY) };
  const instant = meaning.kind === 'timestamp' && (meaning.hasZone ? TIMESTAMPTZ : TIMESTAMP);
  return timeDecoding(instant || (meaning.kind === 'time' ? TIME : INTERVAL), meaning.digits, onRounding);
}

/** An annotation that does not suit the length counts for nothing. */
function bytesDecoding(element: LeafElement): Decoding<Physical> {
  const { type, type_length, logical_type: logical, converted_type: converted = '' } = element;
  const length = type === 'FIXED_LEN_BYTE_ARRAY' ? type_length : undefined;
  if (element.json && logical?.type === 'JSON') return jsonDecoding(element.json);
  if (logical?.type === 'UUID' && length === 16) return UUID_TEXT_DECODING;
  if (logical?.type === 'FLOAT16' && length === 2)
    return asBytes(REAL, ([low, high]) => halfFloatOf(low | (high << 8)));
  if (converted === 'INTERVAL' && length === 12) return asBytes(INTERVAL, PARQUET_INTERVAL.decode);
  return ['STRING', 'UTF8', 'ENUM', 'JSON'].includes(logical?.type ?? converted)
    ? TEXT_DECODING
    : asBytes(BLOB, blobOf);
}

/** The SQL type of a leaf column. Newer files describe it by a logical type, older ones by a converted type. */
export function decodingOf(element: LeafElement, onRounding: () => void): Decoding<Physical> {
  const { type, logical_type: logical, converted_type: converted = '', meaning } = element;
  if (logical?.type === 'DECIMAL') return decimalDecoding(logical.precision, logical.scale, unscaled);
  if (converted === 'DECIMAL') return decimalDecoding(element.precision ?? 38, element.scale ?? 0, unscaled);
  if (type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY') return bytesDecoding(element);
  if (type === 'INT96') {
    const toMicros = microsFrom(9, onRounding);
    const instant = (raw: bigint) =>
      ((raw >> 64n) - JULIAN_EPOCH) * MICROS_PER_DAY + BigInt(toMicros(BigInt.asIntN(64, raw)));
    return { type: TIMESTAMP, decode: (raw) => instant(BigInt(numeric(raw))) };
  }
  if (type !== 'INT32' && type !== 'INT64')
    return asNumber(type === 'BOOLEAN' ? BOOLEAN : type === 'FLOAT' ? REAL : DOUBLE);
  const clock = meaning?.kind === 'duration' ? INTERVAL : TIME;
  if (logical?.type === 'TIMESTAMP')
    return timeDecoding(logical.isAdjustedToUTC ? TIMESTAMPTZ : TIMESTAMP, DIGITS[logical.unit], onRounding);
  if (logical?.type === 'TIME') return timeDecoding(clock, DIGITS[logical.unit], onRounding);
  if (logical?.type === 'INTEGER') return integerDecoding(logical.bitWidth, logical.isSigned);
  if ((logical?.type ?? converted) === 'DATE') return asNumber(DATE);
  const [kind, size] = converted.split('_');
  // A timestamp that has only a converted type is in UTC.
  if (kind === 'TIME' || kind === 'TIMESTAMP')
    return timeDecoding(kind === 'TIME' ? clock : TIMESTAMPTZ, size === 'MILLIS' ? 3 : 6, onRounding);
  if (meaning && !logical && !converted) return meantDecoding(meaning, element, onRounding);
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
  if (!type || !mapping || formOf(mapping.element) !== formOf(element)) return decodingOf(element, onRounding);
  if (recordedJson(recorded)) return jsonDecoding(type);
  return mapping.codec ? asBytes(type, mapping.codec.decode) : decodingOf(element, onRounding);
}
