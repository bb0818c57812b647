import type { Datum, Scalar } from '../../../../ir/scalar.ts';
import { parseScalar } from '../../../../ir/scalar.ts';
import { blobOf } from '../../../../ir/types/forms/blob.ts';
import { bytesBetween, viewOf } from '../../../bytes.ts';
import { checkedText } from '../../interchange/decoding.ts';
import { recordedJson } from '../../interchange/recorded-types.ts';
import { type ArrowArray, offsetAt } from '../array.ts';
import { type DictionaryType, type FlatType, INLINE_BYTES, VIEW_BYTES } from '../metadata/schema.ts';
import { fixedDecodingOf, integerAt } from '../types.ts';

/** Reads one row of an array, and throws an Error if it is damaged. */
export type RowReader<T> = (row: number) => T;

function bitsOf(bitmap: Uint8Array, firstBit: number): RowReader<number> {
  const view = viewOf(bitmap);
  return (row) => (view.getUint8(Math.floor((firstBit + row) / 8)) >> ((firstBit + row) % 8)) & 1;
}

/** Gives null for a row that is NULL, and asks `read` only for another that the array has. */
export function unlessNull<T>({ length, validity, firstBit }: ArrowArray, read: RowReader<T>): RowReader<T | null> {
  const isValid = validity && bitsOf(validity, firstBit);
  return (row) => {
    if (!(row >= 0 && row < length)) throw new Error('a value lies outside its column');
    return isValid?.(row) === 0 ? null : read(row);
  };
}

function viewedBytes({ values, data }: ArrowArray): RowReader<Uint8Array> {
  const views = viewOf(values);
  return (row) => {
    const at = VIEW_BYTES * row;
    const length = views.getInt32(at, true);
    if (length <= INLINE_BYTES) return bytesBetween(values, at + 4, at + 4 + length);
    const [buffer, start] = [data[views.getUint32(at + 8, true)], views.getInt32(at + 12, true)];
    if (!buffer) throw new Error('a value lies outside its buffer');
    return bytesBetween(buffer, start, start + length);
  };
}

function delimitedBytes({ offsets, values, firstOffset }: ArrowArray, width: number): RowReader<Uint8Array> {
  const view = viewOf(offsets);
  return (row) =>
    bytesBetween(values, offsetAt(view, row, width) - firstOffset, offsetAt(view, row + 1, width) - firstOffset);
}

function datumReader(array: ArrowArray, type: FlatType, onRounding: () => void): RowReader<Datum | null> {
  if ('isText' in type) {
    const bytesAt = type.kind === 'views' ? viewedBytes(array) : delimitedBytes(array, type.offsetWidth);
    const json = type.isText ? recordedJson(array.field.recorded) : undefined;
    if (json) return (row) => parseScalar(json, checkedText(bytesAt(row)));
    return (row) => (type.isText ? checkedText : blobOf)(bytesAt(row));
  }
  if (!('width' in type)) return type.kind === 'bool' ? bitsOf(array.values, array.firstBit) : () => null;
  const [{ decode }, view] = [fixedDecodingOf(type, array.field.recorded, onRounding), viewOf(array.values)];
  return (row) => {
    if ((row + 1) * type.width > view.byteLength) throw new Error('a value lies outside its buffer');
    return decode(view, row * type.width);
  };
}

/** The values of an array that has neither children nor a dictionary. They may exceed the bounds of their SQL type. */
export const flatReader = (array: ArrowArray, type: FlatType, onRounding: () => void): RowReader<Scalar> =>
  unlessNull(array, datumReader(array, type, onRounding));

/** Reads the entries of a dictionary as one list, and each only once. */
export function entryReader<T>(
  parts: readonly ArrowArray[],
  readerOf: (part: ArrowArray) => RowReader<T>,
): RowReader<T> {
  const readers = parts.map(readerOf);
  const known = new Map<number, T>();
  return (code) => {
    const entry = known.get(code);
    if (entry !== undefined) return entry;
    for (let part = 0, row = code; part < parts.length && row >= 0; row -= parts[part++].length) {
      if (row >= parts[part].length) continue;
      const value = readers[part](row);
      if (known.size < MAX_KNOWN_ENTRIES) known.set(code, value);
      return value;
    }
    throw new Error('a code lies outside its dictionary');
  };
}

const MAX_KNOWN_ENTRIES = 2 ** 20;

/** The entries that the codes of an array stand for. */
export function codedReader<T>(
  array: ArrowArray,
  { codes }: DictionaryType,
  entryAt: RowReader<T>,
): RowReader<T | null> {
  const view = viewOf(array.values);
  return unlessNull(array, (row) => entryAt(Number(integerAt(view, row * codes.width, codes))));
}
