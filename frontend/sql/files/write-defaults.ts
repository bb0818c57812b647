import { invalidArgument } from '../../../ir/errors.ts';
import {
  compressionNamedBy,
  type FileFormat,
  formatNamedBy,
  type Partitioning,
  STANDARD_OUTPUT,
  uncompressedName,
  type WriteOptions,
} from '../../../ir/files.ts';
import { positionOfColumn } from '../names/relations.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { WRITE_OPTIONS, type WrittenWriteOptions } from './write-options.ts';

// Checks the options of COPY … TO against each other, and fills in those that are not given.

type Option = keyof WrittenWriteOptions;

const OF_TEXT: readonly Option[] = ['dateFormat', 'timestampFormat', 'encoding'];

const OF_UNQUOTED: readonly Option[] = [...OF_TEXT, 'delimiter', 'newline', 'header', 'nullText', 'escapeFormulas'];

/** The options that only some formats take. */
const FORMAT_OPTIONS: Readonly<Record<FileFormat, readonly Option[]>> = {
  csv: [...OF_UNQUOTED, 'quote', 'escape', 'alwaysQuoted'],
  text: OF_UNQUOTED,
  json: [...OF_TEXT, 'array'],
  parquet: ['rowGroupRows', 'level', 'version'],
  arrow: [],
};

const nameOf = (option: Option): string => String(WRITE_OPTIONS[option][1]).toUpperCase();

function positionsOf(wanted: readonly string[], names: readonly string[]): number[] {
  const columns = names.map((name) => ({ name }));
  return [...new Set(wanted.map((name) => positionOfColumn({ columns }, name)))];
}

function compressionOf({ compression = 'auto', level }: WrittenWriteOptions, format: FileFormat, path: string) {
  if (level !== undefined && compression !== 'ZSTD') throw invalidQuery('COMPRESSION_LEVEL needs COMPRESSION zstd');
  if (format === 'parquet' || compression === 'auto')
    return { codec: compression === 'auto' ? 'SNAPPY' : compression, compression: compressionNamedBy(path) } as const;
  if (compression === 'SNAPPY' || compression === 'LZ4_RAW')
    throw invalidArgument(`the COMPRESSION of ${format} must be one of none gzip zstd`);
  return {
    codec: 'UNCOMPRESSED',
    compression: ({ GZIP: 'gzip', ZSTD: 'zstd', UNCOMPRESSED: undefined } as const)[compression],
  } as const;
}

/** A single file is always replaced, so nothing may seem to ask for more care than that. */
function refuseFolderOptions(given: WrittenWriteOptions): undefined {
  const stray = (['append', 'keepsKeys', 'fileName', 'extension'] as const).find((option) => given[option]);
  if (stray) throw invalidQuery(`${nameOf(stray)} needs PARTITION_BY`);
  if (given.overwrite === false) throw invalidQuery('OVERWRITE false needs PARTITION_BY; a single file is replaced');
}

function partitioningOf(given: WrittenWriteOptions, names: readonly string[], usualExtension: string): Partitioning {
  const { keepsKeys = false, overwrite, overwriteOrIgnore, append, extension = usualExtension } = given;
  const keys = positionsOf(given.keys ?? [], names);
  if (keys.length === names.length && !keepsKeys)
    throw invalidQuery('PARTITION_BY leaves no column to write; add WRITE_PARTITION_COLUMNS');
  if ([overwrite, overwriteOrIgnore, append].filter(Boolean).length > 1)
    throw invalidQuery('OVERWRITE, OVERWRITE_OR_IGNORE and APPEND exclude each other');
  const { fileName = append ? '{uuid}' : 'data_{i}' } = given;
  const hasUuid = /\{uuid(v4)?\}/.test(fileName);
  if (append && !hasUuid) throw invalidQuery('APPEND needs {uuid} in its FILENAME_PATTERN');
  const stem = hasUuid || fileName.includes('{i}') ? fileName : `${fileName}{i}`;
  const oldFiles = overwrite ? 'remove' : overwriteOrIgnore ? 'replace' : append ? 'keep' : 'refuse';
  return { keys, keepsKeys, oldFiles, fileName: extension ? `${stem}.${extension}` : stem };
}

/** What is not given follows from the format, and that from the file's extension. `names` are those of the columns. */
export function writeOptionsOf(given: WrittenWriteOptions, path: string, names: readonly string[]): WriteOptions {
  const format = given.format === 'lines' ? 'json' : (given.format ?? formatNamedBy(path) ?? 'csv');
  const isStray = (option: Option) => option in given && !FORMAT_OPTIONS[format].includes(option);
  const stray = Object.values(FORMAT_OPTIONS).flat().find(isStray);
  if (stray) throw invalidQuery(`the format ${format} has no option ${WRITE_OPTIONS[stray][1]}`);
  const isFolder = given.keys !== undefined || given.perThread === true;
  if (isFolder && format === 'arrow') throw unsupported('a folder of Arrow files');
  if (isFolder && [STANDARD_OUTPUT, '-', ''].includes(path)) throw invalidQuery('PARTITION_BY needs a folder');
  const extension = /\w*$/.exec(uncompressedName(path))?.[0].toLowerCase();
  const { codec, compression } = compressionOf(given, format, path);
  const suffix = compression ? { gzip: '.gz', zstd: '.zst' }[compression] : '';
  const { quote = format === 'text' ? '' : '"', alwaysQuoted = [] } = given;
  return {
    format,
    delimiter: given.delimiter ?? (extension === 'tbl' ? '|' : extension === 'tsv' || format === 'text' ? '\t' : ','),
    quote,
    escape: given.escape ?? quote,
    alwaysQuoted: String(alwaysQuoted) === '*' ? [...names.keys()] : positionsOf(alwaysQuoted, names),
    newline: given.newline ?? '\n',
    header: given.header ?? format === 'csv',
    nullText: given.nullText ?? (format === 'text' ? '\\N' : ''),
    escapeFormulas: given.escapeFormulas ?? false,
    array: given.array ?? (extension === 'json' && given.format !== 'lines'),
    codec,
    level: given.level,
    compression,
    rowGroupRows: given.rowGroupRows,
    partitioning: isFolder
      ? partitioningOf(given, names, (format === 'text' ? 'tbl' : format) + suffix)
      : refuseFolderOptions(given),
  };
}
