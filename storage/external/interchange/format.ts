import { type FileFormat, formatNamedBy } from '../../../ir/files.ts';
import { type ByteSource, chunksOf, compressionOfSource, headOf, invalidFile } from './source.ts';

const FOREIGN = [
  ['PK\x03\x04', 'a ZIP archive or a workbook; unpack it, or save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook; save the sheet as CSV'],
  ['\xfd7zXZ', 'compressed with xz; only gzip and zstd are read'],
  ['SQLite format 3\0', 'a SQLite database'],
];

/** The format of a file, by its signature, its extension or its first characters. */
export async function detectFormat(source: ByteSource): Promise<FileFormat> {
  const isCompressed = await compressionOfSource(source);
  const head = String.fromCharCode(...(await (isCompressed ? headOf(chunksOf(source), 256) : source.read(0, 256))));
  const foreign = FOREIGN.find(([signature]) => head.startsWith(signature));
  if (foreign) throw invalidFile(source.name, `the file is ${foreign[1]}`);
  if (head.startsWith('PAR1\x15')) return 'parquet';
  if (head.startsWith('ARROW1\0\0') || head.startsWith('\xff\xff\xff\xff')) return 'arrow';
  return formatNamedBy(source.name) ?? (/^(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"/.test(head) ? 'json' : 'csv');
}
