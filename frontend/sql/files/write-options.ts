import { invalidArgument } from '../../../ir/errors.ts';
import { compressionNamedBy, type FileFormat, formatNamedBy, type PageCodec, type Partitioning, STANDARD_OUTPUT, uncompressedName, type WriteOptions } from '../../../ir/files.ts';
import { choice, FLAG, type OptionTable, type OptionType, scalar, TEXT } from '../options.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { CHARACTER, FORMAT, LIST } from './read-options.ts';
import { positionOfColumn } from '../names/relations.ts';

const WRITTEN_FORMAT = scalar(FORMAT.wanted, (word) => {
  if (/^xlsx$/i.test(word)) throw unsupported('writing xlsx');
  return /^(ndjson|jsonl)$/i.test(word) ? 'lines' : FORMAT.read(word);
});

type SameOptions = 'delimiter' | 'quote' | 'escape' | 'newline' | 'header' | 'nullText' | 'escapeFormulas';

/** The options of COPY … TO as a statement gives them. */
export interface WrittenWriteOptions extends Partial<Pick<WriteOptions, SameOptions | 'array' | 'rowGroupRows'>> {
  readonly format?: FileFormat | 'lines';
  readonly alwaysQuoted?: readonly string[];
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  readonly compression?: PageCodec | 'auto';
  readonly level?: number;
  readonly keys?: readonly string[];
  readonly perThread?: boolean;
  readonly keepsKeys?: boolean;
  readonly overwrite?: boolean;
  readonly overwriteOrIgnore?: boolean;
  readonly append?: boolean;
  readonly fileName?: string;
  readonly extension?: string;
  /** These four can ask only for what is done anyway. */
  readonly encoding?: true;
  readonly version?: true;
  readonly usesDraft?: boolean;
  readonly keepsOrder?: boolean;
}

type Option = keyof WrittenWriteOptions;

const between = (least: number, most: number): OptionType<number> =>
  scalar(`a whole number from ${least} to ${most}`, (text) => {
    const number = /^\d[\d_]*$/.test(text) ? Number(text.replaceAll('_', '')) : Number.NaN;
    return number >= least && number <= most ? number : undefined;
  });

const NEWLINE = scalar(
  '\\n, \\r\\n or \\r',
  (text) => /^(\r?\n|\r)$/.exec(text.replace('\\r', '\r').replace('\\n', '\n'))?.[0],
);
const NAME_PART = scalar("part of a file's name", (text) => (/[/\\\0]/.test(text) ? undefined : text));
const COMPRESSION = choice<PageCodec | 'auto'>({
  uncompressed: 'UNCOMPRESSED',
  none: 'UNCOMPRESSED',
  snappy: 'SNAPPY',
  gzip: 'GZIP',
  zstd: 'ZSTD',
  lz4: 'LZ4_RAW',
  lz4_raw: 'LZ4_RAW',
  auto: 'auto',
});

export const WRITE_OPTIONS: OptionTable<WrittenWriteOptions> = {
  format: [WRITTEN_FORMAT, 'format'],
  delimiter: [CHARACTER, 'delimiter', 'delim', 'sep', 'separator'],
  quote: [CHARACTER, 'quote'],
  escape: [CHARACTER, 'escape'],
  alwaysQuoted: [LIST, 'force_quote'],
  newline: [NEWLINE, 'new_line'],
  header: [FLAG, 'header'],
  nullText: [TEXT, 'nullstr', 'null'],
  escapeFormulas: [FLAG, 'escape_formulas'],
  dateFormat: [TEXT, 'dateformat', 'date_format'],
  timestampFormat: [TEXT, 'timestampformat', 'timestamp_format'],
  array: [FLAG, 'array'],
  compression: [COMPRESSION, 'compression', 'codec'],
  level: [between(1, 22), 'compression_level'],
  rowGroupRows: [between(1, Number.MAX_SAFE_INTEGER), 'row_group_size', 'chunk_size'],
  keys: [LIST, 'partition_by'],
  perThread: [FLAG, 'per_thread_output'],
  keepsKeys: [FLAG, 'write_partition_columns'],
  overwrite: [FLAG, 'overwrite'],
  overwriteOrIgnore: [FLAG, 'overwrite_or_ignore'],
  append: [FLAG, 'append'],
  fileName: [NAME_PART, 'filename_pattern'],
  extension: [NAME_PART, 'file_extension'],
  encoding: [choice({ 'utf-8': true, utf8: true } as const), 'encoding'],
  version: [choice({ v1: true } as const), 'parquet_version'],
  usesDraft: [FLAG, 'use_tmp_file'],
  keepsOrder: [FLAG, 'preserve_order'],
};

/** DuckDB's other options. */
export const UNSUPPORTED_WRITE_OPTIONS: ReadonlySet<string> = new Set(
  `file_size_bytes row_groups_per_file row_group_size_bytes field_ids kv_metadata encryption_config dictionary_size_limit
  string_dictionary_page_size_limit write_bloom_filter bloom_filter_false_positive_ratio geoparquet_version prefix suffix
  return_files return_stats write_empty_file hive_file_pattern`.split(/\s+/),
);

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
