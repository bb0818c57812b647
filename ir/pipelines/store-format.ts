import { columnDomain } from '../expressions/domain.ts';
import type { Column } from '../expressions/expression.ts';
import { contains, INT32, type Range, sizeOf } from '../range.ts';
import { familyOf } from '../types.ts';

/**
 * How compiled code holds the keys and values in a store.
 *
 * - `plain`: as wide as their types, and text as text.
 * - `bytes`: in the narrowest whole integer that holds their domain, and text as its dictionary code.
 * - `bits`: those integers as distances from their least value, end to end in as many bits as that takes.
 */
export type StoreFormat = 'plain' | 'bytes' | 'bits';

const PACKABLE: Range = { min: -(2n ** 52n), max: 2n ** 52n };
/** With the up to seven bits before it in its first byte, a code still fits a double. */
const MAX_PACKED_BITS = 45;

/** The bits for a column's values, with code 0 for NULL if there can be one. Absent if it cannot be packed. */
export function packedBits(column: Column): number | undefined {
  const { range, nullable } = columnDomain(column);
  if (familyOf(column.type) !== 'exact' || !contains(PACKABLE, range)) return undefined;
  const largestCode = sizeOf(range) - (nullable ? 0n : 1n);
  const bits = largestCode === 0n ? 0 : largestCode.toString(2).length;
  return bits <= MAX_PACKED_BITS ? bits : undefined;
}

function wholeBytes(column: Column): number {
  const { range, nullable } = columnDomain(column);
  const unsigned = range.min < 0n || range.max > 0xffffn ? undefined : range.max > 0xffn ? 2 : 1;
  return (unsigned ?? (contains(INT32, range) ? 4 : 8)) + Number(nullable);
}

/** About how many bytes a record of these columns takes, unpacked. */
export const recordBytes = (columns: readonly Column[]): number =>
  columns.reduce((sum, column) => sum + (familyOf(column.type) === 'exact' ? wholeBytes(column) : 8), 0);

/** The cost model, in nanoseconds for each row. `npm run bench -- intermediates` measures both figures. */
export const COSTS = { packedField: 0.1, uncachedByte: 0.25 };

/** A store smaller than this stays in the cache, where a byte costs next to nothing. */
const CACHED_BYTES = 2 ** 19;

/** Packs a store if the bytes that this saves cost more to move than its fields cost to pack and unpack. */
export function chooseFormat(columns: readonly Column[], rows: number): StoreFormat {
  const packable = columns.filter((column) => packedBits(column) !== undefined);
  const bytes = recordBytes(packable);
  const packedBytes = Math.ceil(packable.reduce((sum, column) => sum + (packedBits(column) ?? 0), 0) / 8);
  const gain = rows * bytes > CACHED_BYTES ? (bytes - packedBytes) * COSTS.uncachedByte : 0;
  return gain > packable.length * COSTS.packedField ? 'bits' : 'bytes';
}
