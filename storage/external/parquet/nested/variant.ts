import type { Datum } from '../../../../ir/scalar.ts';
import { UUID_BYTES } from '../../../../ir/types/definitions/uuid.ts';
import { blobOf } from '../../../../ir/types/forms/blob.ts';
import { formatDecimal } from '../../../../ir/types/forms/exact.ts';
import { BLOB, DATE, DOUBLE, REAL, type SqlType, TIME, TIMESTAMP, TIMESTAMPTZ, UUID } from '../../../../ir/types.ts';
import { bytesBetween, viewOf } from '../../../bytes.ts';
import { checkedText, microsFrom } from '../../interchange/decoding.ts';
import { jsonArray, jsonObject, jsonWriterOf } from '../../json/text.ts';

/** The low two bits of a value's first byte. The other six are its header. */
const [PRIMITIVE, SHORT_TEXT, OBJECT] = [0, 1, 2];

/** Deeper than data is nested, and shallow enough for the stack. */
const MAX_DEPTH = 500;

/** A key, and the JSON of its value. */
export type Member = readonly [key: string, json: string];

const unsignedAt = (bytes: Uint8Array, at: number, size: number): number =>
  bytesBetween(bytes, at, at + size).reduceRight((value, byte) => 256 * value + byte, 0);

const signedAt = (bytes: Uint8Array, at: number, size: number): bigint =>
  BigInt.asIntN(
    8 * size,
    bytesBetween(bytes, at, at + size).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );

const jsonAs = (type: SqlType, value: Datum): string => String(jsonWriterOf(type)(value));

/** Spells the binary values of one variant as JSON. Its metadata lists the keys of its objects. Damage is thrown as an Error. */
export class VariantDecoder {
  private readonly keyBytes: number;
  private readonly keyCount: number;

  constructor(
    private readonly metadata: Uint8Array,
    private readonly onRounding: () => void,
  ) {
    const header = unsignedAt(metadata, 0, 1);
    if ((header & 15) !== 1) throw new Error(`a variant has the version ${header & 15}`);
    this.keyBytes = 1 + (header >> 6);
    this.keyCount = unsignedAt(metadata, 1, this.keyBytes);
  }

  json(value: Uint8Array, depth = 0): string {
    if (depth > MAX_DEPTH) throw new Error('a variant is nested too deeply');
    const first = unsignedAt(value, 0, 1);
    const [kind, header] = [first & 3, first >> 2];
    if (kind === PRIMITIVE) return this.primitive(header, value.subarray(1));
    if (kind === SHORT_TEXT) return JSON.stringify(checkedText(bytesBetween(value, 1, 1 + header)));
    if (kind === OBJECT) return jsonOfMembers(this.members(value, depth));
    return jsonArray(this.elements(value, header & 4 ? 4 : 1, 0, depth, (_, json) => json));
  }

  members(value: Uint8Array, depth = 0): Iterable<Member> {
    const first = unsignedAt(value, 0, 1);
    if ((first & 3) !== OBJECT) throw new Error('a variant is an object and something else');
    return this.elements(value, first & 64 ? 4 : 1, 1 + ((first >> 4) & 3), depth, (id, json) => [this.key(id), json]);
  }

  /** After the first byte come a count, the ids of an object's keys, an offset for each value and one more, and the values. */
  private *elements<T>(
    value: Uint8Array,
    countBytes: number,
    idBytes: number,
    depth: number,
    make: (id: number, json: string) => T,
  ): Generator<T> {
    const [count, offsetBytes] = [unsignedAt(value, 1, countBytes), 1 + ((value[0] >> 2) & 3)];
    const ids = 1 + countBytes;
    const offsets = ids + count * idBytes;
    const start = offsets + (count + 1) * offsetBytes;
    const values = bytesBetween(value, start, start + unsignedAt(value, start - offsetBytes, offsetBytes));
    for (let i = 0; i < count; i++) {
      const json = this.json(values.subarray(unsignedAt(value, offsets + i * offsetBytes, offsetBytes)), depth + 1);
      yield make(unsignedAt(value, ids + i * idBytes, idBytes), json);
    }
  }

  private key(id: number): string {
    const { metadata, keyBytes, keyCount } = this;
    if (id >= keyCount) throw new Error('a variant has a key that its metadata lacks');
    const [start, end] = [1, 2].map(
      (skipped) => 1 + (keyCount + 2) * keyBytes + unsignedAt(metadata, 1 + (id + skipped) * keyBytes, keyBytes),
    );
    return checkedText(bytesBetween(metadata, start, end));
  }

  private primitive(id: number, bytes: Uint8Array): string {
    const prefixed = () => bytesBetween(bytes, 4, 4 + unsignedAt(bytes, 0, 4));
    const instant = (type: SqlType, digits: number) =>
      jsonAs(type, microsFrom(digits, this.onRounding)(signedAt(bytes, 0, 8)));
    if (id <= 2) return ['null', 'true', 'false'][id];
    if (id <= 6) return String(signedAt(bytes, 0, 2 ** (id - 3)));
    if (id >= 8 && id <= 10) return formatDecimal(signedAt(bytes, 1, 2 ** (id - 6)), bytes[0]);
    switch (id) {
      case 7:
        return jsonAs(DOUBLE, viewOf(bytes).getFloat64(0, true));
      case 11:
        return jsonAs(DATE, viewOf(bytes).getInt32(0, true));
      case 12:
      case 18:
        return instant(TIMESTAMPTZ, id === 12 ? 6 : 9);
      case 13:
      case 19:
        return instant(TIMESTAMP, id === 13 ? 6 : 9);
      case 14:
        return jsonAs(REAL, viewOf(bytes).getFloat32(0, true));
      case 15:
        return jsonAs(BLOB, blobOf(prefixed()));
      case 16:
        return JSON.stringify(checkedText(prefixed()));
      case 17:
        return jsonAs(TIME, Number(signedAt(bytes, 0, 8)));
      case 20:
        return jsonAs(UUID, UUID_BYTES.decode(bytesBetween(bytes, 0, 16)));
      default:
        throw new Error(`a variant has the type ${id}, which is unknown`);
    }
  }
}

function* quoted(members: Iterable<Member>): Generator<Member> {
  for (const [key, json] of members) yield [JSON.stringify(key), json];
}

export const jsonOfMembers = (members: Iterable<Member>): string => jsonObject(quoted(members));
