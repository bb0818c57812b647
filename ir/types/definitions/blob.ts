import { checkTextLength } from '../../long-text.ts';
import { lossless, type TypeDefinition, withoutModifiers } from '../description.ts';
import { blobOf, bytesOfBlob } from '../forms/blob.ts';
import { readBy, TEXT_READERS, TEXT_WRITERS, writtenBy } from '../forms/conversions.ts';
import type { ByteCodec } from '../mappings.ts';
import { HELD_AS_TEXT } from '../physical.ts';
import { BLOB } from '../sql-type.ts';

const BLOB_BYTES: ByteCodec = { encode: (blob) => bytesOfBlob(String(blob)), decode: blobOf };

const { reader, parse: read } = readBy(TEXT_READERS.blob, BLOB, HELD_AS_TEXT);

function parse(text: string) {
  checkTextLength(text.length);
  return read(text);
}

/**
 * Held as text with one character, U+0000 to U+00FF, for each byte. That keeps the order of the bytes, lets the
 * routines for text slice and join them, and is what database files hold.
 */
export const BLOB_TYPE: TypeDefinition<'blob'> = {
  aliases: ['bytea', 'binary', 'varbinary'],
  standardName: 'bytea',
  declare: withoutModifiers,
  describe: () => ({
    category: 'other',
    physical: HELD_AS_TEXT,
    comparisonKey: undefined,
    coercions: {},
    text: { notation: 'patterned', reader, parse, ...writtenBy(TEXT_WRITERS.blob, BLOB, HELD_AS_TEXT) },
    javascript: lossless('Uint8Array', BLOB_BYTES.encode),
    arrow: { type: 'binary' },
    parquet: { element: { type: 'BYTE_ARRAY' }, codec: BLOB_BYTES },
  }),
};
