// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures are binary.
import { invalidFile } from './faults.ts';

/** So many bytes of a file hold any signature. */
export const HEAD_BYTES = 512;

type BinaryFormat = 'parquet' | 'arrow' | 'xlsx';

const READ: readonly (readonly [RegExp, BinaryFormat])[] = [
  [/^PAR1\x15/, 'parquet'],
  [/^(ARROW1\0\0|\xff{4})/, 'arrow'],
  // Only its contents tell a workbook from another ZIP archive.
  [/^PK\x03\x04/, 'xlsx'],
];

const UNPACK = 'only gzip and zstd are read';

/** Files that get mistaken for data. A signature that could start a text counts only with the binary bytes behind it. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^\x89PNG\r\n/, 'a picture (PNG)'],
  [/^\xff\xd8\xff/, 'a picture (JPEG)'],
  [/^GIF8[79]a.{0,7}[\0-\x08\x80-\xff]/s, 'a picture (GIF)'],
  [/^BM.{4}\0{4}.{2}\0\0/s, 'a picture (BMP)'],
  [/^(II\*\0|MM\0\*)/, 'a picture (TIFF)'],
  [/^RIFF.{4}WEBP/s, 'a picture (WebP)'],
  [/^\0\0..ftyp(avi[fs]|hei[cx]|mif1)/s, 'a picture (HEIF or AVIF)'],
  [/^\0\0\0\x0c(JXL|jP ) /, 'a picture (JPEG 2000 or XL)'],
  [/^\0\0\x01\0[^\0]\0/, 'a picture (an icon)'],
  [/^8BPS\0/, 'a picture (Photoshop)'],
  [/^(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!DOCTYPE )?svg[\s>]/s, 'a picture (SVG)'],
  [/^(\0\0..ftyp|RIFF.{4}(WAVE|AVI )|\x1aE\xdf\xa3|ID3[\x02-\x04]\0|OggS\0|fLaC\0)/s, 'a sound or a video'],
  [/^(\xef\xbb\xbf)?\s*<(!DOCTYPE html|html[\s>])/i, 'a web page'],
  [/^%PDF-\d/, 'a PDF document'],
  [/^PK\x03\x04.{26}mimetypeapplication\/vnd\.oasis/s, 'an OpenDocument file; save a sheet as .xlsx or CSV'],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook in the old format or with a password; save it as plain .xlsx or CSV'],
  [/^\xfd7zXZ/, `compressed with xz; ${UNPACK}`],
  [/^BZh[1-9]1AY&SY/, `compressed with bzip2; ${UNPACK}`],
  [/^\x04"M\x18/, `compressed with LZ4; ${UNPACK}`],
  [/^(7z\xbc\xaf|Rar!\x1a|.{257}ustar(\0| {2}\0))/s, 'an archive; unpack it'],
  [/^\x89SINTER\n/, 'a Sinter database; open it instead'],
  [/^SQLite format 3\0/, 'a SQLite database'],
  [/^.{8}DUCK.\0\0\0/s, 'a DuckDB database; COPY its tables to Parquet'],
  [/^PGDMP[\0-\x08]/, "an archive of PostgreSQL's pg_dump"],
  [/^PGCOPY\n\xff/, "in PostgreSQL's binary format"],
  [/^\0\x01\0\0Standard (Jet|ACE) DB/, 'an Access database'],
  [/^Obj\x01/, 'Avro, which is not read'],
  [/^ORC[\0-\x08\x0b\x0c\x0e-\x1f]/, 'ORC, which is not read'],
  [/^\x89HDF\r\n/, 'HDF5, which is not read'],
  [/^\x93NUMPY/, 'an array of NumPy'],
  [/^\x80[\x04\x05]\x95/, 'a pickle of Python'],
  [/^(\x7fELF|MZ\x90\0|\xcf\xfa\xed\xfe|\0asm)/, 'a program'],
];

/** Each byte as one character. */
export const charactersOf = (head: Uint8Array): string => String.fromCharCode(...head.subarray(0, HEAD_BYTES));

/** The binary format that a file's first bytes announce. A file that is known to be no table is refused. */
export function formatSignedBy(head: Uint8Array, file: string): BinaryFormat | undefined {
  const start = charactersOf(head);
  const foreign = FOREIGN.find(([signature]) => signature.test(start));
  if (foreign) throw invalidFile(file, `the file is ${foreign[1]}`);
  return READ.find(([signature]) => signature.test(start))?.[1];
}
