import type { TableSource } from './sources/table-source.ts';
import type { SqlType } from './types.ts';

/** `text` is delimited like `csv`, but knows no quotes and spells NULL as `\N`. */
export type FileFormat = 'csv' | 'text' | 'json' | 'parquet' | 'arrow';

/** Workbooks are read, but not written. */
export type ReadFormat = FileFormat | 'xlsx';

/** The paths that stand for the standard streams. */
export const STANDARD_INPUT = '/dev/stdin';
export const STANDARD_OUTPUT = '/dev/stdout';

export interface FileColumn {
  readonly name: string;
  readonly type: SqlType;
  /** Its file gives it the type of NULL, so it has no say in the type of a column of several files. */
  readonly isUntyped?: boolean;
}

/** Whether the records of a JSON file lie within an array, or follow each other. */
export type JsonFraming = 'array' | 'sequence' | 'auto';

/** How to read a file. What is absent is detected. */
export interface ReadOptions {
  readonly format?: ReadFormat;
  /** If off, the dialect is that of standard CSV, and the columns must be given. */
  readonly detects?: boolean;
  readonly encoding?: string;
  readonly delimiter?: string;
  /** Empty if no field is quoted. */
  readonly quote?: string;
  readonly escape?: string;
  /** Outside quotes, it starts a remark that ends with its line. */
  readonly comment?: string;
  readonly header?: boolean;
  /** The records before the table. */
  readonly skip?: number;
  readonly nullTexts?: readonly string[];
  /** Whether those mean NULL within quotes too. If this is left open, they do unless the column is text. */
  readonly quotedNulls?: boolean;
  /** The columns in which they always do, and those in which nothing is NULL. `*` stands for all. */
  readonly forceNull?: readonly string[];
  readonly forceNotNull?: readonly string[];
  readonly nullPadding?: boolean;
  readonly keepEmptyRows?: boolean;
  /** Whether stray quotes, spare delimiters and remarks are errors. */
  readonly strict?: boolean;
  /** A record that would be an error is dropped. */
  readonly ignoreErrors?: boolean;
  readonly decimalSeparator?: string;
  readonly thousands?: string;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  readonly names?: readonly string[];
  readonly normalizeNames?: boolean;
  /** All the columns that the table is to have. */
  readonly columns?: readonly FileColumn[];
  /** The types of some columns. One without a name goes by its position. */
  readonly types?: readonly FileColumn[];
  /** The types that may be guessed, besides VARCHAR. */
  readonly candidateTypes?: readonly SqlType[];
  readonly allText?: boolean;
  readonly framing?: JsonFraming;
  /** Whether the keys of JSON objects are the columns. If not, each record is one value. */
  readonly records?: boolean | 'auto';
  /** The name of a workbook's sheet, or its number. */
  readonly sheet?: string;
  /** Such as `B2:D9`. */
  readonly range?: string;
  /** A sheet's table ends at its first empty row. */
  readonly stopsAtEmpty?: boolean;
  /** Parquet's bytes that have no annotation are UTF-8. */
  readonly binaryAsText?: boolean;
  /** Nested values get their own types, and are not JSON in a VARCHAR. If this is left open, the session decides. */
  readonly nested?: boolean;
  /** A last column numbers the rows of each Parquet file. */
  readonly rowNumbers?: boolean;
}

/** How to write a file. */
export interface WriteOptions {
  readonly format: FileFormat;
  readonly delimiter: string;
  /** Empty if no field is quoted. */
  readonly quote: string;
  readonly escape: string;
  /** The positions of the columns whose values are all quoted. */
  readonly alwaysQuoted: readonly number[];
  readonly newline: string;
  readonly header: boolean;
  readonly nullText: string;
  readonly escapeFormulas: boolean;
  /** JSON is one array, not an object on each line. */
  readonly array: boolean;
  /** That of Parquet's pages. */
  readonly codec: PageCodec;
  /** The level of that codec, if it is zstd. */
  readonly level: number | undefined;
  /** That of the whole file. */
  readonly compression: FileCompression | undefined;
  readonly rowGroupRows: number | undefined;
  readonly partitioning: Partitioning | undefined;
}

export type PageCodec = 'UNCOMPRESSED' | 'SNAPPY' | 'GZIP' | 'ZSTD' | 'LZ4_RAW';

/** How rows are spread over `key=value` folders. */
export interface Partitioning {
  /** The positions of the columns that name the folders, from the outermost. */
  readonly keys: readonly number[];
  /** The files hold those columns too. */
  readonly keepsKeys: boolean;
  /** What becomes of the files that are there: any is an error, all go, those of a new file's name go, or all stay. */
  readonly oldFiles: 'refuse' | 'remove' | 'replace' | 'keep';
  /** A file's name, in which `{i}` stands for a count and `{uuid}` for a random UUID. */
  readonly fileName: string;
}

/** How several files, of any format, make one table. */
export interface FileListOptions {
  /** The column that is to hold each file's name. */
  readonly nameColumn?: string | false;
  /** Whether `key=value` folders give columns. */
  readonly partitioned?: boolean;
  readonly partitionTypes?: readonly FileColumn[];
  readonly guessesPartitionTypes?: boolean;
  /** Every file has a say in the columns, even one whose rows a filter rules out. */
  readonly unionByName?: boolean;
}

/** What a table with one row for each file holds. */
export type WholeFiles = 'names' | 'texts' | 'blobs';

/** What a table about the footers of Parquet files has a row for. */
export type FooterView = 'chunks' | 'elements' | 'files' | 'records';

/** Files that a statement reads as one table. */
export interface FileReference {
  /** Paths and URLs, which may hold wildcards and secrets. They serve only to find the files. */
  readonly paths: readonly string[];
  /** The same without their secrets, for names and messages. */
  readonly patterns: readonly string[];
  readonly options: ReadOptions;
  readonly list: FileListOptions;
  /** The folded names of all the columns that the statement could mean; absent if it could mean any. */
  readonly referenced?: readonly string[];
  readonly whole?: WholeFiles;
  readonly footers?: FooterView;
  /** Only the files at these places among those that the paths find. A trial opens them just for their columns. */
  readonly selection?: { readonly files: readonly number[]; readonly isTrial?: boolean };
}

/** The columns of some files, and a table with at least those that the statement needs, under the same names. */
export interface FileTable {
  readonly columns: readonly FileColumn[];
  readonly table: TableSource;
  /** The rows of each file, unless the table's row groups tell their files. */
  readonly fileRows?: readonly number[];
  /** More columns of the table, which `*` leaves out. */
  readonly implicit?: readonly string[];
  /** Some files were left unopened, and may have other columns. */
  readonly isPartial?: boolean;
}

const EXTENSIONS: Readonly<Record<FileFormat, RegExp>> = {
  csv: /\.(csv|tsv)$/i,
  text: /\.tbl$/i,
  json: /\.(json|jsonl|ndjson)$/i,
  parquet: /\.(parquet|pq)$/i,
  arrow: /\.(arrows?|feather|ipc)$/i,
};

/** A compression of a whole file. */
export type FileCompression = 'gzip' | 'zstd';

/** A path without the extension of gzip or zstd. */
export const uncompressedName = (path: string): string => path.replace(/\.(gz|zstd?)$/i, '');

/** The compression that a file's extension stands for. */
export function compressionNamedBy(path: string): FileCompression | undefined {
  if (uncompressedName(path) === path) return undefined;
  return /\.gz$/i.test(path) ? 'gzip' : 'zstd';
}

/** The format that a file's extension stands for. */
export function formatNamedBy(path: string): FileFormat | undefined {
  const formats = Object.keys(EXTENSIONS) as FileFormat[];
  return formats.find((format) => EXTENSIONS[format].test(uncompressedName(path)));
}
