import type { Range } from '../../../../ir/range.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import type { SqlType } from '../../../../ir/types.ts';
import type { Codec } from '../metadata/enumerations.ts';
import type { Physical } from '../paged/physical-forms.ts';

/** What the kernels need to know of a column chunk. */
export interface ChunkForm {
  readonly type: SqlType;
  readonly physical: Physical;
  readonly isOptional: boolean;
  readonly codec: Codec;
  /** What an exact column may hold. Statistics play no part in it. */
  readonly range: Range | undefined;
}

/** A chunk's dictionary page and some consecutive data pages, as they are stored. So they make a chunk themselves. */
export interface ChunkSlice extends ChunkForm {
  readonly bytes: Uint8Array;
  /** The rows of those pages, and the first that is wanted. */
  readonly valueCount: number;
  readonly firstRow: number;
}

/** Some rows of one of Parquet's row groups. */
export interface SplitPart {
  readonly rows: number;
  /** About what a row takes unpacked. */
  readonly rowBytes: number;
  /** For each of the table's columns, its pages, or else the value of all its rows. */
  readonly columns: readonly (ChunkSlice | { readonly value: Scalar })[];
}

/** The pages of a few of a table's row groups, as plain data that any thread can decode. */
export interface ParquetSplit {
  readonly parts: readonly SplitPart[];
  readonly groupRows: number;
  /** It ends the load, so a last group with fewer rows is not full. */
  readonly isLast: boolean;
  /** What its pages may take unpacked. */
  readonly maxBytes: number;
}

/** A column of a part in which nanoseconds were cut. */
export type Rounding = readonly [part: number, column: number];
