import type { Selection } from '../../../../storage/internal/encodings/selection.ts';
import type { Readers } from '../batch.ts';
import type { Test } from '../operators/filter.ts';

/** At most one batch of a source's rows, valid until the next one is asked for. */
export interface SourceBatch {
  readonly readers: Readers;
  readonly rows: Selection;
  /** The filters of the source that these rows have yet to pass. */
  readonly tests: readonly Test[];
  /** How many rows of the source it took to find them. */
  readonly covers: number;
  /** The position in the source after those. */
  readonly end: number;
}
