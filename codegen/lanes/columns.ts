import type { Column } from '../../ir/expressions/expression.ts';
import type { I32 } from '../wasm/int.ts';
import type { ExactShape, Lanes } from './lanes.ts';

/** The columns of a scan, a block at a time. */
export interface BlockColumns {
  hasLanes(column: Column): boolean;
  /** The values, pinned, in lanes of at least this many bits. */
  lanes(column: Column, block: I32, bits: ExactShape): Lanes;
  /** A bit for each row that is not NULL; absent if the column has none. */
  present(column: Column, block: I32): I32 | undefined;
}
