import type { SearchPath } from '../catalog.ts';
import type { Expr } from '../expressions/expression.ts';
import type { Accumulator, Quantile } from '../plans/accumulator.ts';
import type { Ordering, SortKey } from '../plans/plan.ts';
import type { Span, WindowPositions } from '../plans/window.ts';
import type { NestedKind, SqlType } from '../types.ts';

/**
 * All that Sinter knows about a function or an operator. Binding a call picks an overload and asks it for an
 * expression; after that the function is gone, and only primitives, accumulators and plain operations remain. So a
 * new entry works in both execution modes, and appears in the reference, with no other change.
 *
 * The kinds differ only in the `Context` that lends them the plan nodes they need.
 */
export interface OverloadedEntry<Context> {
  /** The first is the usual name. */
  readonly names: readonly string[];
  readonly description: string;
  /** An expression, and the text of its result. Aggregate and window examples read a column `x` of 1, 2, 2, 7. */
  readonly example: readonly [sql: string, result: string];
  readonly overloads: readonly Overload<Context>[];
  /** A user's function may take its names. Any entry that the first release lacked needs this, or breaks programs. */
  readonly replaceable?: boolean;
  /** An aggregate that takes each value once, as if DISTINCT were written. */
  readonly isDistinct?: boolean;
  /** For an aggregate whose arguments imply an ORDER BY, that. */
  orderOf?(args: readonly Expr[]): SortKey | undefined;
  /** For a window function that takes IGNORE NULLS: whether it looks at the frame, or at the partition. */
  readonly looksAt?: 'frame' | 'partition';
  /** The parameters in order with their defaults, if arguments may be given as `name => value`. */
  readonly named?: Readonly<Record<string, Expr>>;
  /** Its arguments from this position on are fields, `name => value` or a column, and reach it as one struct. */
  readonly fieldsFrom?: number;
  /** In FROM, a series has these columns. With several, its value is a struct, whose other fields can be named too. */
  readonly columns?: readonly string[];
}

export interface Overload<Context> {
  readonly params: readonly OverloadParameter[];
  /** How many arguments a call needs, if the last parameters are optional. */
  readonly required?: number;
  /** The last parameter repeats. */
  readonly variadic?: boolean;
  /** Whether it is meant, in place of the usual ranking, which would let it take literals from other overloads. */
  claims?(args: readonly Expr[]): boolean;
  /** Receives arguments that already have the parameters' types. */
  build(args: readonly Expr[], context: Context): Expr;
}

/**
 * A type to which the argument is converted, or a class of types within which it keeps its own: the integers, those
 * and the decimals, or all. An `unresolved` argument may also be a literal that has no type yet. The kinds of
 * nested type are classes too, which also take JSON text of their shape. `json` is JSON or JSONB, to which a text is
 * converted.
 */
export type OverloadParameter = SqlType | NestedKind | 'json' | 'lambda' | 'integer' | 'exact' | 'any' | 'unresolved';

export interface StatementContext {
  /** When the transaction began, as a TIMESTAMPTZ. Outside BEGIN, each statement is one. */
  now(): Expr;
  /** When the statement began. */
  statementStart(): Expr;
  /** The session's search path, without the schemas that do not exist. */
  currentPath?(): SearchPath;
  /** Hears that a result depends on the type of an operand, and the plan will not show it. */
  onTypeRead?(): void;
}

export interface ScalarContext extends StatementContext {
  /** The name by which the function is called. */
  readonly name: string;
  builtIn(name: string): FunctionEntry | undefined;
  /** Calls another built-in function. */
  apply(name: string, args: readonly Expr[]): Expr;
  /** An argument in a form that may be named several times, though it is volatile or large. */
  repeatable(value: Expr): Expr;
}

/** Runs an accumulator over a group or a frame, and gives the columns of its state. */
export type Accumulate = (accumulator: Accumulator, ...operands: Expr[]) => Expr[];

/** Some rows in an order, and where the current row stands among them. */
export interface RankedRows extends Record<Exclude<keyof WindowPositions, 'peerGroup'>, Expr> {
  readonly peerGroup?: Expr;
  fetch(value: Expr, at: Expr): Expr;
}

/** The sorted partition around the current row. */
export interface WindowPartition extends RankedRows {
  readonly peerGroup: Expr;
  seek(value: Expr, target: Expr, past: boolean, ordering: Ordering): Expr;
  over(...spans: Span[]): Accumulate;
}

/** The position, from 0, that a constant fraction stands for among so many values. */
export type Rank = Quantile['rank'];

/** Finds one of a group's values that are not NULL, by its position in their order. */
export type Ranked = (rank: Rank, fraction: Expr) => { readonly value: Expr; readonly count: Expr };

/** The rows of a group or a frame, for functions that need their values in order. */
export interface OrderedGroup {
  readonly descending: boolean;
  readonly accumulate: Accumulate;
  ranked(value: Expr, descending: boolean): Ranked;
  /** Ranks whose results the operands of a later call can read. A frame that moves has none. */
  readonly rankedInRows?: (value: Expr) => Ranked;
  /** Takes in each value but NULL once. The operands may read how often it occurs. */
  tallied(value: Expr, inAscendingOrder?: boolean): { readonly accumulate: Accumulate; readonly repeats: Expr };
}

export interface WindowContext {
  readonly partition: RankedRows;
  /** The row's frame: one span, or several in order if EXCLUDE cuts a hole into it. */
  frame(): readonly Span[];
  /** Under IGNORE NULLS, whether the current row is left out of the partition, where the next one has its position. */
  readonly isLeftOut?: Expr;
}

/** Repeats the current row `count` times, and gives the number of each copy, from 0. */
export interface RowRepeater {
  (count: Expr): Expr;
  /** Repeats it once for each element of a list, and gives that element. */
  over(list: Expr): Expr;
}

export type ScalarEntry = OverloadedEntry<ScalarContext>;

/** With `withinGroup`, the last argument is the one written in WITHIN GROUP (ORDER BY …). */
export type OrderedEntry = OverloadedEntry<OrderedGroup> & { readonly withinGroup: boolean };

export type FunctionEntry =
  | ({ readonly kind: 'scalar' } & ScalarEntry)
  | ({ readonly kind: 'aggregate' } & OverloadedEntry<Accumulate>)
  | ({ readonly kind: 'ordered' } & OrderedEntry)
  | ({ readonly kind: 'window' } & OverloadedEntry<WindowContext>)
  | ({ readonly kind: 'series' } & OverloadedEntry<RowRepeater>);
