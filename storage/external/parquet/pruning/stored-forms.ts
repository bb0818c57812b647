import type { Datum } from '../../../../ir/scalar.ts';
import { UUID_BYTES } from '../../../../ir/types/definitions/uuid.ts';
import { bytesOfBlob } from '../../../../ir/types/forms/blob.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { Leaf } from '../metadata/schema.ts';
import { TEXT_DECODING, UUID_TEXT_DECODING } from '../metadata/types.ts';

/** All the bytes that a column could hold for a value, or for one that equals it. Undefined if they cannot be listed. */
export type StoredForms = (value: Datum) => Uint8Array[] | undefined;

const encoder = new TextEncoder();

const littleEndian = (value: bigint, length: number): Uint8Array =>
  Uint8Array.from({ length }, (_, i) => Number(BigInt.asUintN(8, value >> BigInt(8 * i))));

/** Zero has two forms, and NaN has many. */
function floatForms(Floats: typeof Float32Array | typeof Float64Array): StoredForms {
  return (value) =>
    Number.isNaN(value)
      ? undefined
      : (value === 0 ? [0, -0] : [Number(value)]).map((each) => new Uint8Array(Floats.of(each).buffer));
}

const uuidTextForms: StoredForms = (text) => [
  Uint8Array.from(String(text).match(/[\da-f]{2}/g) ?? [], (pair) => Number.parseInt(pair, 16)),
];

/**
 * The inverse of a column's decoding, if it has one. A value that the column cannot hold may get the form of another,
 * which only prunes less.
 */
export function storedFormsOf({ type, typeLength, isUnsigned, decoding }: Leaf): StoredForms | undefined {
  const { kind } = decoding.type;
  if (decoding === TEXT_DECODING) return (text) => [encoder.encode(String(text))];
  if (decoding === UUID_TEXT_DECODING) return uuidTextForms;
  if (kind === 'uuid') return (uuid) => [UUID_BYTES.encode(uuid)];
  if (kind === 'blob') return (blob) => [bytesOfBlob(String(blob))];
  if (type === 'FLOAT' || type === 'DOUBLE') return floatForms(type === 'FLOAT' ? Float32Array : Float64Array);
  const factor = isUnsigned ? 1 : decoding.factor;
  if (factor === undefined || familyOf(decoding.type) !== 'exact') return undefined;
  const stored = (value: Datum, length: number) => littleEndian(BigInt(value) / BigInt(factor), length);
  if (type === 'INT32' || type === 'INT64') return (value) => [stored(value, type === 'INT32' ? 4 : 8)];
  const isDecimal = type === 'FIXED_LEN_BYTE_ARRAY' && typeLength <= 32;
  return isDecimal ? (value) => [stored(value, typeLength).reverse()] : undefined;
}
