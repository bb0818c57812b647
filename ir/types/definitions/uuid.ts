import { SinterError } from '../../errors.ts';
import { INT128 } from '../../range.ts';
import type { Datum } from '../../scalar.ts';
import { lossless, type TypeDefinition, withoutModifiers } from '../description.ts';
import { bytesOfBlob } from '../forms/blob.ts';
import { invalidText } from '../invalid.ts';
import type { ByteCodec } from '../mappings.ts';
import { heldAsInteger } from '../physical.ts';
import { UUID } from '../sql-type.ts';

const BYTES = 16;

/** Taking this away makes the order of signed integers that of the bytes. */
const BIAS = 1n << 127n;

/** 32 hexadecimal digits, with a hyphen after any group of four but the last. */
const SPELLING = /^(?:[\da-f]{4}-?){7}[\da-f]{4}$/i;

function parse(text: string): bigint {
  const digits = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
  if (!SPELLING.test(digits)) throw invalidText(UUID, text);
  return BigInt(`0x${digits.replaceAll('-', '')}`) - BIAS;
}

function format(uuid: Datum): string {
  const hex = (BigInt(uuid) + BIAS).toString(16).padStart(2 * BYTES, '0');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

export const UUID_BYTES: ByteCodec = {
  encode(uuid) {
    const unsigned = BigInt(uuid) + BIAS;
    const view = new DataView(new ArrayBuffer(BYTES));
    view.setBigUint64(0, unsigned >> 64n);
    view.setBigUint64(8, unsigned);
    return new Uint8Array(view.buffer);
  },
  decode({ buffer, byteOffset, length }) {
    if (length !== BYTES) throw new SinterError('INVALID_VALUE', `a UUID has ${BYTES} bytes, not ${length}`);
    const view = new DataView(buffer, byteOffset, length);
    return (view.getBigUint64(0) << 64n) + view.getBigUint64(8) - BIAS;
  },
};

/** Held as the integer that its bytes spell, high end first, less 2^127. */
export const UUID_TYPE: TypeDefinition<'uuid'> = {
  aliases: ['guid'],
  standardName: 'uuid',
  declare: withoutModifiers,
  describe: () => ({
    category: 'other',
    physical: heldAsInteger(INT128),
    comparisonKey: undefined,
    // The UUIDs in other programs' files arrive as these.
    coercions: {
      varchar: (text) => parse(String(text)),
      blob: (blob) => UUID_BYTES.decode(bytesOfBlob(String(blob))),
    },
    text: { notation: 'patterned', parse, format },
    javascript: lossless('string', format),
    arrow: { type: 'fixedSizeBinary', bytes: BYTES, extension: 'arrow.uuid', codec: UUID_BYTES },
    parquet: {
      element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: BYTES, logical_type: { type: 'UUID' } },
      codec: UUID_BYTES,
    },
  }),
};

/** A UUID of version 4. Browsers have `crypto.randomUUID` only on secure pages. */
export function randomUuid(): Datum {
  const bytes = crypto.getRandomValues(new Uint8Array(BYTES));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return UUID_BYTES.decode(bytes);
}
