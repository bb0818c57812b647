import { PERIOD_BITS, type Preparation } from '../../prebuilt/function.ts';
import { MICROS_PER_DAY } from '../sql-type.ts';
import { zoneNamed } from './zones.ts';

/** A zone's table is a list of these pairs: an offset, and the instant before which it holds. The last holds for ever. */
export const TRANSITION = { offset: 0, until: 8, size: 16 } as const;

/** No zone has changed its offset twice within this time. A table also reaches this far beyond its period. */
const STRIDE = 3n * MICROS_PER_DAY;
const SECOND = 1_000_000n;

/** No zone changed before the period that holds the year 1800. */
const FIRST_PERIOD = -153;

const MAX_KEPT = 2 ** 14;
const kept = new Map<string, Preparation>();

/** The host tells only the offset at an instant, so each change is found by bisection, to the second. */
function transitionsIn(name: string, period: number): BigInt64Array {
  const zone = zoneNamed(name).afresh ?? zoneNamed(name);
  const start = ((BigInt(period) << PERIOD_BITS) / SECOND) * SECOND;
  let [known, offset] = [start - STRIDE, zone(start - STRIDE)];
  const table: bigint[] = [];
  while (known < start + (1n << PERIOD_BITS) + STRIDE) {
    let changed = known + STRIDE;
    if (zone(changed) !== offset) {
      while (changed - known > SECOND) {
        const middle = known + ((changed - known) / SECOND / 2n) * SECOND;
        if (zone(middle) === offset) known = middle;
        else changed = middle;
      }
      table.push(BigInt(offset), changed);
      offset = zone(changed);
    }
    known = changed;
  }
  return BigInt64Array.of(...table, BigInt(offset), 2n ** 63n - 1n);
}

/** The table of a zone's offsets during one period. */
export function transitionsOf(name: string, period: number): Preparation {
  const key = `${Math.max(period, FIRST_PERIOD)} ${name}`;
  const known = kept.get(key);
  if (known) return known;
  if (kept.size >= MAX_KEPT) kept.clear();
  const table = { constants: transitionsIn(name, Math.max(period, FIRST_PERIOD)) };
  kept.set(key, table);
  return table;
}
