import type { Column } from '../../../ir/expressions/expression.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import type { RunningOptions } from '../running.ts';
import { rowBytes } from './breakers.ts';

/** Upper bounds on the options of a query that is short of memory. */
export interface Restraints extends Pick<RunningOptions, 'threads' | 'morselRows'> {
  /** It is to be interpreted, whatever the mode. */
  readonly interprets?: boolean;
}

export const UNRESTRAINED: Restraints = { threads: Infinity, morselRows: Infinity };

/** The share of the memory for the rows of one morsel, and for those that one partition gathers before it is written. */
const BATCH_SHARE = 1 / 64;
/** Each batch is compressed and written as a row group, whose fixed cost would outweigh a smaller one. */
const MIN_BATCH_BYTES = 2 ** 16;
/** A batch is compressed without a pause, and a larger one saves nothing more. */
const MAX_BATCH_BYTES = 2 ** 22;

export const batchBytesIn = ({ availableBytes }: Memory): number =>
  Math.min(Math.max(BATCH_SHARE * availableBytes, MIN_BATCH_BYTES), MAX_BATCH_BYTES);

/** Morsels whose rows leave most of the memory to whatever takes them. */
export const inSmallMorsels = (memory: Memory, columns: readonly Column[]): Restraints => ({
  ...UNRESTRAINED,
  morselRows: Math.ceil(batchBytesIn(memory) / rowBytes(columns)),
});
