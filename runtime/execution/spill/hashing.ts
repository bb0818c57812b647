import type { Datum } from '../../../ir/scalar.ts';
import { hashDatum, mix } from '../../../storage/hash.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Routing } from './piece.ts';

const NULL_HASH = 0x6a09e667;
const NAN_HASH = 0x3c6ef372;

/** Equal values hash alike, whatever their bits: every NaN, and both zeros. */
function hashValue(value: Datum): number {
  if (typeof value !== 'number') return hashDatum(value);
  return Number.isNaN(value) ? NAN_HASH : hashDatum(value + 0);
}

/** Sends rows with equal keys to the same partition. Each `level` of division has a hash function of its own. */
export function byHash(keys: readonly number[], parts: number, level: number): Routing {
  return {
    parts,
    keys,
    route({ count, vectors }) {
      const hashes = new Int32Array(count).fill(level);
      for (const key of keys) {
        const { values, nulls } = vectors[key];
        for (let row = 0; row < count; row++) {
          hashes[row] = mix(hashes[row], nulls?.[row] ? NULL_HASH : hashValue(values[row]));
        }
      }
      return hashes.map((hash) => (hash >>> 1) % parts);
    },
  };
}

/** Whether a partition took all the rows, as it does when they have one key. Partitioning it again would not help. */
export const tookAll = (part: Table, parts: readonly Table[]): boolean =>
  parts.every((other) => other === part || other.rowCount === 0);
