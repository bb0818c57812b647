import type { WriteOptions } from '../../../ir/files.ts';
import type { SqlType } from '../../../ir/types.ts';
import type { TransientColumn } from '../../internal/transient/transient-rows.ts';
import type { ChunkSummary } from '../parquet/write/chunk.ts';
import type { LineLayout } from './lines.ts';
import type { Coding } from './output-rows.ts';

/** Consecutive rows of a column that have one format and one coding. */
export interface ColumnPart extends Coding {
  readonly column: TransientColumn;
  readonly rows: number;
}

export interface TaskColumn {
  readonly type: SqlType;
  readonly parts: readonly ColumnPart[];
}

/** What is to be made of some columns: one piece with their lines, or a chunk of Parquet for each leaf. */
export type Product = { readonly lines: LineLayout } | Pick<WriteOptions, 'codec' | 'level'>;

/**
 * The making of a stretch of a file, as plain data that any thread can take. It writes to nothing but its room. If a
 * worker gives no output, the main thread does the work again, so any error is the one that a single thread would give.
 */
export interface WriteTask {
  readonly product: Product;
  readonly columns: readonly TaskColumn[];
  readonly rows: number;
  /** Where the output goes, as far as it fits. Fresh memory would cost page faults, and garbage collections. */
  readonly room: Uint8Array;
}

export interface WrittenPiece {
  readonly bytes: Uint8Array;
  readonly chunk?: ChunkSummary;
}

/** One task's share of a group of rows. */
export interface TaskPlan {
  readonly product: Product;
  /** The positions of its columns. */
  readonly positions: readonly number[];
  /** Called in the order of the file, it gives the bytes that come next. */
  place(pieces: readonly WrittenPiece[]): Uint8Array[];
}

/** What a format knows of one file while that is written. */
export interface FileEncoder {
  start(): Uint8Array;
  plan(rows: number): TaskPlan[];
  end(): Uint8Array;
}
