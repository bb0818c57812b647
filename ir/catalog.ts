import type { ValueTable } from './expressions/expression.ts';
import type { Format } from './format.ts';
import type { Range } from './range.ts';
import type { Datum, Scalar } from './scalar.ts';
import type { SqlType } from './types.ts';

export interface ColumnDefinition {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull: boolean;
  /** The SQL text of the DEFAULT expression. */
  readonly defaultSql?: string;
  /** The format that the user has asked for, as `parseFormat` reads it. */
  readonly compression?: string;
}

/** A PRIMARY KEY or UNIQUE constraint, by column positions. */
export interface UniqueKey {
  readonly primary: boolean;
  readonly columns: readonly number[];
}

export interface TableSchema {
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  readonly keys: readonly UniqueKey[];
}

/** Facts that generated code relies on. They may cover deleted rows too, but never too little. */
export interface ColumnFacts {
  readonly hasNulls: boolean;
  /** Holds every value of an exact column; absent if there is none. */
  readonly range: Range | undefined;
  /** No two rows have the same value, NULL aside. */
  readonly unique: boolean;
  /** An exact column that has no NULL and never descends in scan order. */
  readonly sorted: boolean;
}

/** Guesses that only steer the optimiser. */
export interface ColumnEstimates {
  readonly nullFraction: number;
  readonly distinct: number;
  /** Most of the column is stored as runs. */
  readonly hasRuns: boolean;
  /** Ascending bounds with about equally many rows between neighbours; empty if the column has no value. */
  readonly histogram: readonly Datum[];
  /** The values in a few hundred rows, the same rows for every column of the table. */
  readonly sample: readonly Scalar[];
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

/** One unchanging state of a table, as planning sees it. */
export interface TableInfo extends TableSchema {
  readonly rowCount: number;
  facts(column: number): ColumnFacts;
  estimates(column: number): ColumnEstimates;
  /** One dictionary for all of a text column's segments, if each has a dictionary and their union is small. */
  dictionary(column: number): ValueTable | undefined;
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
}

/** A table or view, and the names that its columns had when a view that reads it was made. */
export interface ViewDependency {
  readonly name: string;
  readonly columns: readonly string[];
}

/** Finds tables and views. Names match in any case. */
export interface CatalogInfo {
  table(name: string): TableInfo | undefined;
  view(name: string): ViewInfo | undefined;
  tables(): readonly TableInfo[];
  views(): readonly ViewInfo[];
}

/** The form in which names are compared. */
export const foldName = (name: string): string => name.toLowerCase();

/** The position of the column with this name, in any case, or -1. */
export function indexOfName(columns: readonly { readonly name: string }[], name: string): number {
  const folded = foldName(name);
  return columns.findIndex((column) => foldName(column.name) === folded);
}
