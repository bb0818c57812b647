import type { Check, ForeignKey, TableIndex } from './constraints.ts';
import type { Format } from './format.ts';
import type { DefinedKind } from './formats/defined.ts';
import type { Sequence } from './sequences.ts';
import type { TableSource } from './sources/table-source.ts';
import type { NamedEnum, SqlType } from './types.ts';

export interface ColumnDefinition {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull: boolean;
  /** The SQL text of the DEFAULT expression. */
  readonly defaultSql?: string;
  /** The sequence that is dropped with the column. */
  readonly sequence?: string;
  /** GENERATED ALWAYS or BY DEFAULT: that sequence gives the default. */
  readonly identity?: 'always' | 'default';
  /** The text of the expression that computes it from the row's other columns, at each write. */
  readonly generatedSql?: string;
  /** A time is rounded to so many digits of a second when it is stored, as in `TIMESTAMP(3)`. */
  readonly secondDigits?: number;
  /** The format that the user has asked for, as `spellFormat` writes it. */
  readonly compression?: string;
  /** The column lasts only as long as a query, so its format is chosen for the speed of writing. */
  readonly isScratch?: boolean;
  /** It holds only the presence of the structs of this type, whose fields are other columns; see `shredding.ts`. */
  readonly shredded?: SqlType;
  /** It is one of those. */
  readonly isPart?: boolean;
}

/** A PRIMARY KEY or UNIQUE constraint, by column positions. */
export interface UniqueKey {
  readonly primary: boolean;
  readonly columns: readonly number[];
  /** Ask `keyName`. */
  readonly name?: string;
  /** It was made by CREATE UNIQUE INDEX. */
  readonly isIndex?: boolean;
  /** NULLS NOT DISTINCT. */
  readonly nullsEqual?: boolean;
}

export interface TableSchema {
  /** With its schema; see `qualified-names.ts`. */
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  readonly keys: readonly UniqueKey[];
  readonly checks?: readonly Check[];
  readonly foreignKeys?: readonly ForeignKey[];
  readonly indexes?: readonly TableIndex[];
}

/** How one column of one row group is stored. */
export interface SegmentInfo {
  readonly format: Format;
  /** Counts deleted rows too. */
  readonly rows: number;
  /** A dictionary counts for the first segment that uses it. */
  readonly bytes: number;
  /** What the format `plain` would take. */
  readonly plainBytes: number;
}

/** One unchanging state of a table in the catalog. */
export interface TableInfo extends TableSchema, TableSource {
  readonly columns: TableSchema['columns'];
  readonly stored?: TableInfo;
  /** A column's segments, in scan order. */
  storage(column: number): SegmentInfo[];
}

export interface ViewInfo {
  readonly name: string;
  /** The text of the view's SELECT, which is bound anew at each use. */
  readonly sql: string;
  readonly columns: readonly ColumnDefinition[];
  /** The tables and views that the text names. */
  readonly dependencies: readonly ViewDependency[];
  /** The search path with which it was made, as far as that was not the default schema of its own database. */
  readonly searchPath?: Partial<SearchPath>;
}

/** Where a name with no schema is sought. A new object goes into the first of the schemas that exists. */
export interface SearchPath {
  readonly database: string;
  readonly schemas: readonly string[];
}

/** A table or view, and the names that its columns had when a view that reads it was made. */
export interface ViewDependency {
  /** For one in another database, this has three parts. */
  readonly name: string;
  readonly columns: readonly string[];
}

/** Finds the tables and views of one database by their qualified names, which match in any case. */
export interface CatalogInfo {
  /** The name that SQL has for the database. */
  readonly database: string;
  /** The other databases that statements can name. */
  attached(): readonly CatalogInfo[];
  /** The default schema, and those that were created. */
  schemas(): readonly string[];
  isTemporary(name: string): boolean;
  table(name: string): TableInfo | undefined;
  view(name: string): ViewInfo | undefined;
  tables(): readonly TableInfo[];
  views(): readonly ViewInfo[];
  /** Sequences share their names with tables and views. Enums have their own. */
  sequence(name: string): Sequence | undefined;
  sequences(): readonly Sequence[];
  enum(name: string): NamedEnum | undefined;
  enums(): readonly NamedEnum[];
  /** The formats that users have defined, each as it was last described. */
  formats(): readonly DefinedKind[];
}

/** The form in which names are compared. */
export const foldName = (name: string): string => name.toLowerCase();

export const sameName = (a: string | undefined, b: string): boolean => a !== undefined && foldName(a) === foldName(b);

/** The position of the column with this name, in any case, or -1. */
export function indexOfName(columns: readonly { readonly name: string }[], name: string): number {
  const folded = foldName(name);
  return columns.findIndex((column) => foldName(column.name) === folded);
}
