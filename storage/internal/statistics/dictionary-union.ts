import { compareData, type Datum } from '../../../ir/scalar.ts';
import { compactDatum } from '../../vectors/vector.ts';
import type { Entries } from './coded-segment.ts';

/** The entries of several dictionaries in one order. */
export interface DictionaryUnion {
  readonly entries: readonly Datum[];
  /** For each dictionary, the positions of its entries among these. They ascend. */
  readonly positions: ReadonlyMap<Entries, Int32Array>;
}

/**
 * Hashes each entry once, and sorts only the distinct ones. It gives up as soon as there are more than `limit`, or if
 * there are both 0 and -0: they are equal and yet differ, so that neither one code nor two would be right for them.
 */
export function unionOf(parts: readonly Entries[], limit: number): DictionaryUnion | undefined {
  if (parts.length === 1 && typeof parts[0].values()[0] === 'string') return asItIs(parts[0]);
  const arrivals: Datum[] = [];
  const ids = new Map<Datum, number>();
  const positions = new Map<Entries, Int32Array>();
  for (const part of parts) {
    const values = part.values();
    const own = new Int32Array(values.length);
    for (let at = 0; at < values.length; at++) {
      const value = compactDatum(values[at]);
      const id = ids.get(value);
      if (id === undefined) ids.set(value, arrivals.length);
      else if (value === 0 && !Object.is(value, arrivals[id])) return undefined;
      own[at] = id ?? arrivals.push(value) - 1;
    }
    if (arrivals.length > limit) return undefined;
    positions.set(part, own);
  }
  const order = [...arrivals.keys()].sort((a, b) => compareData(arrivals[a], arrivals[b]));
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  for (const own of positions.values()) for (let at = 0; at < own.length; at++) own[at] = ranks[own[at]];
  return { entries: order.map((id) => arrivals[id]), positions };
}

function asItIs(part: Entries): DictionaryUnion {
  const entries = Array.from(part.values());
  return { entries, positions: new Map([[part, Int32Array.from(entries.keys())]]) };
}
