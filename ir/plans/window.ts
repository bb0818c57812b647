import type { Column, Expr } from '../expressions/expression.ts';
import type { Aggregation } from './aggregation.ts';

/** Where a row stands in its sorted partition. All are INTEGER and count from 0; an end is one past the last. */
export interface WindowPositions {
  readonly row: Column;
  readonly size: Column;
  readonly peerStart: Column;
  readonly peerEnd: Column;
  /** How many groups of peers come before the row's own. */
  readonly peerGroup: Column;
}

/**
 * The ways to look at other rows of a partition. Every window function is arithmetic on these and on
 * {@link WindowPositions}: `lag(x, n)` fetches `x` at `row - n`, and `rank()` is `peerStart + 1`.
 *
 * `value`, `place` and an aggregation's operands are evaluated on the other rows, and read only the window's input (a
 * seek's `value` may also be `peerGroup`). The remaining expressions are evaluated on the current row.
 */
export type WindowCall = Fetch | Seek | WindowFrame | PlaceSearch;

/** `value` in the row at position `at`; NULL outside the partition. */
export interface Fetch {
  readonly kind: 'fetch';
  readonly column: Column;
  readonly value: Expr;
  readonly at: Expr;
}

/**
 * The first position whose `value` does not sort before `target` or, if `past`, that sorts after it; the size of
 * the partition if there is none. The partition must be in that order. NULL is a value here, as it is in a sort.
 */
export interface Seek {
  readonly kind: 'seek';
  readonly column: Column;
  readonly value: Expr;
  readonly target: Expr;
  readonly past: boolean;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The positions from `start` to before `end`. Both may lie outside the partition; neither is NULL. */
export interface Span {
  readonly start: Expr;
  readonly end: Expr;
}

export const spanBounds = (spans: readonly Span[]): Expr[] => spans.flatMap(({ start, end }) => [start, end]);

export const mapSpans = (spans: readonly Span[], transform: (bound: Expr) => Expr): Span[] =>
  spans.map(({ start, end }) => ({ start: transform(start), end: transform(end) }));

/** Aggregates the rows of one span, or of several in order if EXCLUDE cuts a hole into the frame. */
export interface WindowFrame {
  readonly kind: 'frame';
  readonly spans: readonly Span[];
  readonly aggregations: readonly Aggregation[];
  /**
   * Makes it a *tally*, which takes one row for each place, in the order of the places. The operands may then read `size`,
   * which there is the number of the frame's rows at that place.
   */
  readonly place?: Expr;
}

/**
 * Looks at a frame's rows in another order. Each has a *place* in it, which is a position in some other sort of the
 * partition, or NULL if the row is to be left out. Here no two rows share one.
 *
 * - `count`: how many have a place before `target`.
 * - `row`: the position of the one that has `target` others before it; NULL if there is none.
 */
export interface PlaceSearch {
  readonly kind: 'search';
  readonly column: Column;
  readonly spans: readonly Span[];
  readonly place: Expr;
  readonly finds: 'row' | 'count';
  readonly target: Expr;
}
