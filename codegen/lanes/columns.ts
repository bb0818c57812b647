import type { Column, Expr } from '../../ir/expressions/expression.ts';
import type { Range } from '../../ir/range.ts';
import type { I32, Int } from '../wasm/int.ts';
import type { ExactShape, Lanes } from './lanes.ts';

/** A column whose values are `base` plus an offset within `range`. */
export interface FrameOfReference {
  readonly base: Int;
  readonly range: Range;
  offsets(block: I32, bits: ExactShape): Lanes;
}

/** The columns of a scan, a block at a time. */
export interface BlockColumns {
  hasLanes(column: Column): boolean;
  /** The percentage of the rows that must be wanted before it pays to compute the expressions for whole blocks. */
  lanesPayAbove(exprs: readonly Expr[]): number;
  /** The values, pinned, in lanes of at least this many bits. */
  lanes(column: Column, block: I32, bits: ExactShape): Lanes;
  frame(column: Column): FrameOfReference | undefined;
  /** A bit for each row that is not NULL; absent if the column has none. */
  present(column: Column, block: I32): I32 | undefined;
}
