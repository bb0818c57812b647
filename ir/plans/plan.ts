import type { Column, Expr } from '../expressions/expression.ts';
import type { Scalar } from '../scalar.ts';
import type { TableSource } from '../sources/table-source.ts';
import type { Aggregation } from './aggregation.ts';
import type { WindowCall, WindowPositions } from './window.ts';

/**
 * A tree of relational operators. Each column is defined by exactly one node, and nodes above refer to it by
 * identity, so operators can move without renumbering. A node passes on all the columns of its inputs unless its
 * comment says otherwise.
 */
export type Plan =
  | Scan
  | Values
  | Series
  | Filter
  | Compute
  | Join
  | AsofJoin
  | AggregateNode
  | Window
  | Sort
  | Limit
  | Union
  | SharedScan
  | Recursion
  | RecentRows;

/** A plan, and which of its columns are the result. */
export interface Relation {
  readonly plan: Plan;
  readonly columns: readonly Column[];
}

export interface Query extends Relation {
  readonly names: readonly string[];
  /** What its rows are called, if they make a shared relation. */
  readonly name?: string;
  /** The optimiser is to leave the operators as they are. */
  readonly asWritten?: boolean;
  /** The rows are to be encoded for a table. Some columns hold codes that the query only copies. */
  readonly encoding?: {
    readonly dictionaryCodes: readonly Column[];
    readonly symbolCodes: readonly Column[];
    /** Each row goes to one of several tables, whose number is in a further column. */
    readonly partitioning?: { readonly partitions: number; readonly column: Column };
  };
}

export interface Definition {
  readonly column: Column;
  readonly expr: Expr;
}

export interface Ordering {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface SortKey extends Ordering {
  readonly expr: Expr;
}

export interface Scan {
  readonly kind: 'scan';
  readonly table: TableSource;
  readonly columns: readonly { readonly column: Column; readonly index: number }[];
  /** A BIGINT that locates the row for UPDATE and DELETE. */
  readonly rowId?: Column;
}

/** Constant rows. A SELECT without FROM reads one row of no columns. */
export interface Values {
  readonly kind: 'values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Scalar[])[];
}

/** Repeats each row `count` times (not at all if NULL), numbering the copies from 0 in a BIGINT column. */
export interface Series {
  readonly kind: 'series';
  readonly input: Plan;
  readonly count: Expr;
  readonly column: Column;
  /** Lists to unnest: each copy has the next element of each, or NULL. There are copies for the longest one too. */
  readonly lists?: readonly Unnested[];
}

/** The column for the elements of a list. */
export interface Unnested extends Definition {
  /** Lists of one family are equally long, so any one of them will do to repeat the rows. */
  readonly family?: object;
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: Plan;
  readonly condition: Expr;
}

/** Adds columns. The expressions read only the input's columns, not each other. */
export interface Compute {
  readonly kind: 'compute';
  readonly input: Plan;
  readonly definitions: readonly Definition[];
}

/** `semi`, `anti` and `mark` pass on only the left columns; `mark` adds whether the row has a match, never NULL. */
export type JoinType = 'inner' | 'left' | 'full' | 'semi' | 'anti' | 'mark';

/**
 * As the binder leaves it, the right input may read columns of the left (a correlated subquery, or LATERAL).
 * The optimiser removes every such dependency.
 */
export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly condition: Expr;
  readonly mark?: Column;
  /** The input that is stored while the other streams past it; the right one if absent. */
  readonly build?: 'left' | 'right';
}

/**
 * Adds to each left row the columns of one right row, or NULLs. That row has the same keys, but for the last, in which
 * it is the nearest that satisfies `left operator right`. NULL is a value in the other keys, and never the right's last.
 */
export interface AsofJoin {
  readonly kind: 'asof';
  readonly left: Plan;
  readonly right: Plan;
  readonly leftKeys: readonly Expr[];
  readonly rightKeys: readonly Expr[];
  readonly operator: '<' | '<=' | '>' | '>=';
  /** Whether there is such a row; never NULL. */
  readonly mark: Column;
}

/** Yields only its keys and aggregations. With no keys there is exactly one row, even for an empty input. */
export interface AggregateNode {
  readonly kind: 'aggregate';
  readonly input: Plan;
  readonly keys: readonly Definition[];
  readonly aggregations: readonly Aggregation[];
  /** Its place in an aggregate that was split. A `partial` one may run on each part of its input by itself. */
  readonly phase?: 'partial' | 'final';
}

/** Adds each row's positions in its partition, then the calls in order; a call may read those before it. */
export interface Window {
  readonly kind: 'window';
  readonly input: Plan;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly positions: WindowPositions;
  readonly calls: readonly WindowCall[];
}

/** A stable sort. `filter`, `compute` and `limit` keep the order, and an aggregate sees its rows in that order. */
export interface Sort {
  readonly kind: 'sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: Plan;
  readonly offset: number;
  readonly count: number | undefined;
}

/** UNION ALL. Yields only its own columns, which match those of each input by position. */
export interface Union {
  readonly kind: 'union';
  readonly inputs: readonly Relation[];
  readonly columns: readonly Column[];
}

/** Reads a relation under new columns. Scans that hold the same `source` object share one evaluation of it. */
export interface SharedScan {
  readonly kind: 'shared';
  readonly name: string;
  /** The source is a WITH query or a view, and not a part of the plan that a rewrite needs twice. */
  readonly isNamed?: boolean;
  readonly source: Relation;
  readonly columns: readonly Column[];
}

/** A recursive CTE: the initial rows, then `step` again and again until it adds none. Yields only its own columns. */
export interface Recursion {
  readonly kind: 'recursion';
  /** Its identity ties the `recent` nodes inside `step` to this node. */
  readonly label: { readonly name: string };
  readonly initial: Relation;
  readonly step: Relation;
  readonly distinct: boolean;
  readonly columns: readonly Column[];
}

/** The rows that the previous round of a recursion added. */
export interface RecentRows {
  readonly kind: 'recent';
  readonly label: Recursion['label'];
  readonly columns: readonly Column[];
}
