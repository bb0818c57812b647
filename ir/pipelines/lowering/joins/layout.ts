import { columnDomain } from '../../../expressions/domain.ts';
import type { Column } from '../../../expressions/expression.ts';
import { contains, INT64, sizeOf } from '../../../range.ts';
import { familyOf } from '../../../types.ts';
import type { JoinStore } from '../../stores.ts';

/** What decides how a build side is held. */
export interface BuildSide {
  readonly keys: readonly Column[];
  readonly payloadBytes: number;
  readonly nullsMatch: readonly boolean[];
  /** No two rows have the same keys. */
  readonly unique: boolean;
  /** All that a probe asks is whether its key is present. */
  readonly presenceOnly: boolean;
  /** Rows are read again after the probe, so each must be kept. */
  readonly keepsAll: boolean;
  readonly estimatedRows: number;
  readonly maxRows: number;
  /** The invisible join is switched off. */
  readonly mustHash?: boolean;
}

/** A span of keys this small stays in the cache, however few of them occur. */
export const CACHED_SPAN = 2 ** 18;
/** A lookup in an array is one load, where a ranked store takes three in a row. That is worth this many bytes of gaps. */
const SMALL_ARRAY_BYTES = 2 ** 22;
/** A byte is quicker to test than a bit, until the set leaves the nearest cache. */
const MAX_BYTE_SET = 2 ** 16;
/** A key set is allocated whole, however few keys come. This keeps its bits to 16 MiB. */
const MAX_SPAN = 2 ** 27;
/** A bit for each possible key pays until there are this many for each row; a slot, until there are this many. */
const BITS_PER_ROW = 64;
const SLOTS_PER_ROW = 3;

const HASHED = { layout: 'hash', keySet: 'bloom' } as const;

/** Indexes by position where the keys are dense (the invisible join), and hashes where they are not. */
export function chooseLayout(side: BuildSide): Pick<JoinStore, 'layout' | 'keySet'> {
  if (side.mustHash) return HASHED;
  const [key, ...others] = side.keys;
  if (!key || others.length > 0 || side.nullsMatch[0] || familyOf(key.type) !== 'exact') return HASHED;
  const { range } = columnDomain(key);
  const span = Number(sizeOf(range));
  const dense = span <= Math.max(CACHED_SPAN, Math.min(MAX_SPAN, BITS_PER_ROW * side.maxRows));
  if (!dense || !contains(INT64, range)) return HASHED;
  const keySet = span <= MAX_BYTE_SET ? 'bytes' : 'bits';
  if (side.presenceOnly) return { layout: 'set', keySet };
  const fitsArray = side.unique && !side.keepsAll;
  if (fitsArray && span * side.payloadBytes <= SMALL_ARRAY_BYTES) return { layout: 'array', keySet };
  if (span > Math.max(CACHED_SPAN, SLOTS_PER_ROW * side.estimatedRows)) return { layout: 'ranked', keySet };
  return { layout: fitsArray ? 'array' : 'direct', keySet };
}
