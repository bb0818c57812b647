import type { FileFormat, PageCodec, WriteOptions } from '../../../ir/files.ts';
import { choice, FLAG, type OptionTable, type OptionType, scalar, TEXT } from '../options.ts';
import { unsupported } from '../syntax/refusals.ts';
import { CHARACTER, FORMAT, LIST } from './read-options.ts';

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
