import { invalidArgument } from '../../../ir/errors.ts';
import type { FileFormat, JsonFraming, ReadFormat, ReadOptions } from '../../../ir/files.ts';
import { choice, FLAG, isList, type OptionTable, type OptionType, scalar, TEXT } from '../options.ts';
import { COLUMN_TYPES, COLUMNS, TYPE_LIST } from './column-types.ts';

export const CHARACTER = scalar('a character', (text) => (text === '\\t' ? '\t' : text));
export const FORMAT = choice<FileFormat>({
  csv: 'csv',
  text: 'text',
  json: 'json',
  parquet: 'parquet',
  arrow: 'arrow',
});
const COUNT = scalar('a whole number', (text) => (/^\d{1,9}$/.test(text) ? Number(text) : undefined));
export const LIST: OptionType<readonly string[]> = {
  wanted: 'texts',
  read: (value) => (typeof value === 'string' ? [value] : isList(value) ? value : undefined),
};
const FRAMINGS: Readonly<Record<string, JsonFraming>> = {
  auto: 'auto',
  array: 'array',
  newline_delimited: 'sequence',
  nd: 'sequence',
  unstructured: 'sequence',
};

/** PostgreSQL's COPY has `ON_ERROR ignore`. */
const ON_ERROR = scalar('true or false', (text) => FLAG.read(text) ?? choice({ ignore: true, stop: false }).read(text));

/** ISO dates are read in any case, so `iso` asks for no format. */
const DATE_FORMAT = scalar('a text', (text) => (/^(iso|auto)$/i.test(text) ? null : text));

/** In DuckDB's `read_json`, `format` says how the records are framed. */
const READ_FORMAT: OptionType<ReadFormat | JsonFraming> = {
  wanted: `${FORMAT.wanted} xlsx, or for JSON ${choice(FRAMINGS).wanted}`,
  read: (value) => FORMAT.read(value) ?? choice({ ...FRAMINGS, xlsx: 'xlsx' } as const).read(value),
};

/** The options as they are written. */
export interface WrittenReadOptions extends Omit<ReadOptions, 'format' | 'framing' | 'dateFormat' | 'timestampFormat'> {
  readonly dateFormat?: string | null;
  readonly timestampFormat?: string | null;
  readonly format?: ReadFormat | JsonFraming;
  readonly isArray?: boolean;
}

export const READ_OPTIONS: OptionTable<WrittenReadOptions> = {
  format: [READ_FORMAT, 'format'],
  detects: [FLAG, 'auto_detect'],
  encoding: [TEXT, 'encoding'],
  delimiter: [CHARACTER, 'delimiter', 'delim', 'sep', 'separator'],
  quote: [CHARACTER, 'quote'],
  escape: [CHARACTER, 'escape'],
  comment: [TEXT, 'comment'],
  header: [FLAG, 'header'],
  skip: [COUNT, 'skip'],
  nullTexts: [LIST, 'nullstr', 'null'],
  quotedNulls: [FLAG, 'allow_quoted_nulls'],
  forceNull: [LIST, 'force_null'],
  forceNotNull: [LIST, 'force_not_null'],
  nullPadding: [FLAG, 'null_padding'],
  keepEmptyRows: [FLAG, 'keep_empty_rows'],
  strict: [FLAG, 'strict_mode'],
  ignoreErrors: [ON_ERROR, 'ignore_errors', 'on_error'],
  decimalSeparator: [choice({ '.': '.', ',': ',' }), 'decimal_separator', 'decimal'],
  thousands: [scalar('one character, and no digit', (text) => /^[^\d+-]?$/.exec(text)?.[0]), 'thousands'],
  dateFormat: [DATE_FORMAT, 'dateformat', 'date_format'],
  timestampFormat: [DATE_FORMAT, 'timestampformat', 'timestamp_format'],
  names: [LIST, 'names', 'column_names'],
  normalizeNames: [FLAG, 'normalize_names'],
  columns: [COLUMNS, 'columns'],
  types: [COLUMN_TYPES, 'types', 'dtypes', 'column_types'],
  candidateTypes: [TYPE_LIST, 'auto_type_candidates'],
  binaryAsText: [FLAG, 'binary_as_string'],
  nested: [FLAG, 'nested'],
  rowNumbers: [FLAG, 'file_row_number'],
  allText: [FLAG, 'all_varchar'],
  isArray: [FLAG, 'array'],
  records: [scalar('true, false or auto', (text) => (text === 'auto' ? text : FLAG.read(text))), 'records'],
  sheet: [TEXT, 'sheet', 'sheet_name'],
  range: [TEXT, 'range'],
  stopsAtEmpty: [FLAG, 'stop_at_empty'],
};

const isFraming = (format: string | undefined): format is JsonFraming =>
  Object.values(FRAMINGS).some((framing) => framing === format);

/** Spells out the options that stand for others. `implied` is the format that the function reads. */
export function readOptionsOf(written: WrittenReadOptions, implied?: ReadFormat): ReadOptions {
  const { format: named, isArray, dateFormat, timestampFormat, ...options } = written;
  if (options.columns && (options.names || options.types))
    throw invalidArgument('the option columns gives the names and the types, so it goes with neither');
  if (options.thousands && options.thousands === options.decimalSeparator)
    throw invalidArgument('the options thousands and decimal_separator must differ');
  const format = isFraming(named) ? (implied ?? (named === 'auto' ? undefined : 'json')) : (named ?? implied);
  const framing = isArray === undefined ? named : isArray ? 'array' : 'sequence';
  return {
    ...options,
    ...(format && { format }),
    ...(typeof dateFormat === 'string' && { dateFormat }),
    ...(typeof timestampFormat === 'string' && { timestampFormat }),
    ...(isFraming(framing) && framing !== 'auto' && { framing }),
  };
}
