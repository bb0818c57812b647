import { formatNamedBy, type ReadFormat } from '../../../ir/files.ts';
import type { ByteSource } from './byte-source.ts';
import { chunksOf, compressionOfSource, headOf } from './chunks.ts';
import { charactersOf, formatSignedBy, HEAD_BYTES } from './signatures.ts';

/** An object with a key, or an empty one, within any arrays. A header such as `[id],[name]` is no JSON. */
const JSON_START = /^(\xef\xbb\xbf)?[\s[]*\{\s*("|\}\s*[,\]{])/;

/** The format of a file, by its signature, its extension or its first characters. */
export async function detectFormat(source: ByteSource): Promise<ReadFormat> {
  const isCompressed = await compressionOfSource(source);
  const head = await (isCompressed ? headOf(chunksOf(source), HEAD_BYTES) : source.read(0, HEAD_BYTES));
  // Without its mark and its zeros, UTF-16 starts as UTF-8 would.
  const text = charactersOf(head)
    .replace(/^\xff\xfe|^\xfe\xff/, '')
    .replaceAll('\0', '');
  return formatSignedBy(head, source.name) ?? formatNamedBy(source.name) ?? (JSON_START.test(text) ? 'json' : 'csv');
}
