import type { ValueTable } from '../expressions/expression.ts';
import type { Datum } from '../scalar.ts';
import type { SqlType } from '../types.ts';
import type { SourceGroup } from './row-group.ts';
import type { ColumnEstimates, ColumnFacts, Measure, TableSummary } from './statistics.ts';

/**
 * Whatever a plan can scan. Neither the optimiser nor an engine knows more of a table than this. A source does not
 * change while a statement reads it.
 *
 * Its statistics are trusted to three degrees:
 *
 * - `facts`, `summary`, `dictionary` and `entryList` are proofs. Generated code drops its overflow and bounds checks on their word,
 *   so a source states only what it has measured, or else checks each value before a scan sees it (see `Misjudgement`).
 * - A row group's zone maps are claims. They only let a scan skip the group.
 * - `estimates` are guesses. They only steer the optimiser.
 */
export interface TableSource {
  readonly name: string;
  readonly columns: readonly SourceColumn[];
  /** The source that is scanned in this one's place. It has the same columns, and their parts after them. */
  readonly stored?: TableSource;
  /** The rows that a scan without filters yields. */
  readonly rowCount: number;
  /** It finds its rows only as it reads them, so `rowCount` is a guess. One thread scans it while the others read. */
  readonly isUncounted?: boolean;
  /** The source that this one only adds columns to, after that one's own. */
  readonly base?: TableSource;
  /** Its segments are paged, so much of a scan's work is to fill them. */
  readonly isPaged?: boolean;
  /** Its bytes come over a network, so a scan that starts within a row group fetches some again. */
  readonly isDistant?: boolean;
  /** Present if a plan may be used for other counts of about the same size, unless it has asked this. */
  countRows?(): number;
  /** The ways into its lists and maps, if it holds them as offsets over their elements. */
  readonly lists?: ListAccess;
  /** The source whose `lists` have made this one. */
  readonly derivedFrom?: TableSource;
  /** Present if it has the elements of lists and some rows besides. This column is NULL in those. */
  readonly elementMark?: number;
  facts(column: number): ColumnFacts;
  summary?(measures: readonly Measure[]): TableSummary | undefined;
  estimates(column: number): ColumnEstimates;
  /** One sorted dictionary for a column, if the source can give every row as a position in it. */
  dictionary(column: number): ValueTable | undefined;
  /** For a text column, a list that holds the values of most row groups. It may exist where a dictionary does not. */
  entryList?(column: number): EntryList | undefined;
  /** The row groups for which a column has one dictionary, and the others, each as a source that lasts as long as this. */
  splitByCodes?(column: number): { readonly coded: TableSource; readonly rest: TableSource } | undefined;
  /** Asks an index for the only rows that can have the wanted values. The scan still applies its filters to them. */
  lookUp?(wanted: WantedValues): KeyLookup | undefined;
  /** The row groups in scan order, each with the columns that are asked for. The call reads no rows. */
  rowGroups(columns: readonly RequestedColumn[]): readonly SourceGroup[];
}

/** The length of the list in a column; or, given a position from 0, a list of only the element there. */
export interface Excerpt {
  readonly column: number;
  readonly position?: number;
}

/** Derives sources that have a source's own columns, and after them one for each of some lists or maps. */
export interface ListAccess {
  /** Whether a column may be one of those. */
  has(column: number): boolean;
  /** The same rows, with some excerpts. */
  withExcerpts?(excerpts: readonly Excerpt[]): TableSource | undefined;
  /** A row for each element, in order. The lists must be equally long in every row. */
  elements(columns: readonly number[]): TableSource | undefined;
}

/** For a column's position, the values of which a scan's rows must have one, if its filters name them. */
export type WantedValues = (column: number) => readonly Datum[] | undefined;

export interface KeyLookup {
  /** How many rows are left to scan. */
  readonly rowCount: number;
  /** Those of the row group at a position, ascending and perhaps deleted; absent if that is all of them. */
  rowsIn(group: number): Int32Array | undefined;
}

export interface SourceColumn {
  readonly name: string;
  readonly type: SqlType;
  /** Where other columns hold this one's nested value, or the one that its JSON spells. */
  readonly parts?: ColumnParts;
  /** It is such another column, which no query can name. */
  readonly isPart?: boolean;
}

/** The position of a column that holds a value, or, for a struct, those of its fields. */
export type ColumnParts = number | StructParts;

export interface StructParts {
  /** A column that is NULL where the struct is. Absent if that is nowhere. */
  readonly presence?: number;
  readonly fields: readonly ColumnParts[];
}

/** More rows than any list of files has. */
const MAX_UNCOUNTED_ROWS = 2 ** 47;

/** No scan of a source yields more rows than this. */
export const rowBoundOf = (table: TableSource): number => (table.isUncounted ? MAX_UNCOUNTED_ROWS : table.rowCount);

/** The count for a plan that would be wrong for any other. */
export const exactRowCountOf = (table: TableSource): number => table.countRows?.() ?? table.rowCount;

export interface RequestedColumn {
  readonly index: number;
  /** Asks for positions in the source's dictionary in place of values. A column may be asked for in several ways. */
  readonly coded: boolean;
  /** The positions are those in the entry list. Each row of a segment that is not listed has `overflow`, or NULL. */
  readonly listed?: { readonly overflow: number };
}

/**
 * The entries of segments' own dictionaries. They may repeat and have no order, so positions among them cannot be
 * compared or grouped. They serve to evaluate a function once for each entry.
 */
export interface EntryList {
  readonly count: number;
  /** Some segments are not listed. */
  readonly overflows: boolean;
  values(): readonly Datum[];
}
