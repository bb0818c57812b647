import { SinterError } from '../../errors.ts';
import { INT128 } from '../../range.ts';
import { lossless, type TextForm, type TypeDefinition, withoutModifiers } from '../description.ts';
import { bytesOfBlob } from '../forms/blob.ts';
import { readBy, TEXT_READERS, TEXT_WRITERS, writtenBy } from '../forms/conversions.ts';
import type { ByteCodec } from '../mappings.ts';
import { heldAsInteger } from '../physical.ts';
import { UUID } from '../sql-type.ts';

const BYTES = 16;

/** Taking this away makes the order of signed integers that of the bytes. */
const BIAS = 1n << 127n;

const PHYSICAL = heldAsInteger(INT128);

const TEXT: TextForm = {
  notation: 'patterned',
  ...readBy(TEXT_READERS.uuid, UUID, PHYSICAL),
  ...writtenBy(TEXT_WRITERS.uuid, UUID, PHYSICAL),
};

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
    physical: PHYSICAL,
    comparisonKey: undefined,
    // The UUIDs in other programs' files arrive as these.
    coercions: {
      varchar: (text) => TEXT.parse(String(text)),
      blob: (blob) => UUID_BYTES.decode(bytesOfBlob(String(blob))),
    },
    text: TEXT,
    javascript: lossless('string', TEXT.format),
    arrow: { type: 'fixedSizeBinary', bytes: BYTES, extension: 'arrow.uuid', codec: UUID_BYTES },
    parquet: {
      element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: BYTES, logical_type: { type: 'UUID' } },
      codec: UUID_BYTES,
    },
  }),
};
