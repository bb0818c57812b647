import type { Resumable } from '../../../../ir/resumable.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Scratch } from '../scratch.ts';

/** Numbers distinct keys from 0, in order of arrival. NULL equals NULL, NaN equals NaN and -0 equals 0. */
export interface KeyNumbering {
  readonly size: number;
  /** Makes room for so many keys in all, which `insert` counts on. */
  reserve?(size: number): Resumable;
  /** The number of each row's key. */
  insert(keys: readonly Vector[], scratch: Scratch): Int32Array;
}
