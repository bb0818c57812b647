import { hashBytes, hashDatum, mix } from '../hash.ts';
import type { Sequence, Texts } from './sequence.ts';

// Finds equal values in a sequence of any kind. Doubles are equal only if their bits are.

const knownHashes = new WeakMap<Sequence, Int32Array>();

/** A hash of each value, computed once for all who ask. */
export function hashesOf(sequence: Sequence): Int32Array {
  const hashes = knownHashes.get(sequence) ?? computeHashes(sequence);
  knownHashes.set(sequence, hashes);
  return hashes;
}

function computeHashes(sequence: Sequence): Int32Array {
  if (sequence.kind === 'wide') return Int32Array.from(sequence.values(), hashDatum);
  return sequence.kind === 'texts' ? hashTexts(sequence) : hashNumbers(sequence.values());
}

function hashTexts({ count, bytes, bounds }: Texts): Int32Array {
  const hashes = new Int32Array(count);
  for (let i = 0; i < count; i++) hashes[i] = hashBytes(bytes, bounds[i], bounds[i + 1]);
  return hashes;
}

function hashNumbers(values: Float64Array): Int32Array {
  const hashes = new Int32Array(values.length);
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  for (let i = 0; i < hashes.length; i++) hashes[i] = mix(halves[2 * i], halves[2 * i + 1]);
  return hashes;
}

function equalityOf(sequence: Sequence): (a: number, b: number) => boolean {
  if (sequence.kind === 'texts') return (a, b) => sameText(sequence, a, b);
  if (sequence.kind === 'wide') return (a, b) => sequence.values()[a] === sequence.values()[b];
  const values = sequence.values();
  return (a, b) => Object.is(values[a], values[b]);
}

function sameText({ bytes, bounds }: Texts, a: number, b: number): boolean {
  const end = bounds[a + 1];
  if (end - bounds[a] !== bounds[b + 1] - bounds[b]) return false;
  for (let i = bounds[a], j = bounds[b]; i < end; i++, j++) if (bytes[i] !== bytes[j]) return false;
  return true;
}

/** Has no branch to mispredict, which makes it the cheap way to rule out runs. */
function countChanges(hashes: Int32Array): number {
  let changes = 0;
  for (let i = 1; i < hashes.length; i++) {
    const difference = hashes[i] ^ hashes[i - 1];
    changes += (difference | (0 - difference)) >>> 31;
  }
  return changes;
}

/** The last row of each run of equal values, unless there are more runs than `limit`. */
export function findRunEnds(sequence: Sequence, limit: number): Int32Array | undefined {
  const { count } = sequence;
  if (limit < 1) return undefined;
  const hashes = hashesOf(sequence);
  if (countChanges(hashes) >= limit) return undefined;
  const equal = equalityOf(sequence);
  const ends = new Int32Array(Math.min(count, Math.floor(limit)));
  let runs = 0;
  for (let row = 0; row < count; row++) {
    if (row + 1 < count && hashes[row] === hashes[row + 1] && equal(row, row + 1)) continue;
    if (runs === ends.length) return undefined;
    ends[runs++] = row;
  }
  return ends.subarray(0, runs);
}

export interface DistinctValues {
  /** The row in which each distinct value first occurs. */
  readonly firstRows: Int32Array;
  /** For each row, the position of its value in `firstRows`. */
  readonly ids: Int32Array;
}

const knownDistinct = new WeakMap<Sequence, DistinctValues>();

/** The distinct values, unless there are more than `limit`. Once found, they serve all who ask. */
export function findDistinct(sequence: Sequence, limit: number): DistinctValues | undefined {
  if (limit < 1) return undefined;
  const distinct = knownDistinct.get(sequence) ?? collectDistinct(sequence, limit);
  if (distinct) knownDistinct.set(sequence, distinct);
  return distinct && distinct.firstRows.length <= limit ? distinct : undefined;
}

function collectDistinct(sequence: Sequence, limit: number): DistinctValues | undefined {
  const { count } = sequence;
  const hashes = hashesOf(sequence);
  const equal = equalityOf(sequence);
  const firstRows = new Int32Array(Math.min(count, Math.floor(limit)));
  const ids = new Int32Array(count);
  const mask = -1 >>> Math.clz32(2 * firstRows.length - 1);
  const rowsBySlot = new Int32Array(mask + 1).fill(-1);
  let distinct = 0;
  for (let row = 0; row < count; row++) {
    let slot = hashes[row] & mask;
    let other = rowsBySlot[slot];
    while (other >= 0 && !(hashes[other] === hashes[row] && equal(other, row))) {
      slot = (slot + 1) & mask;
      other = rowsBySlot[slot];
    }
    if (other >= 0) ids[row] = ids[other];
    else if (distinct === firstRows.length) return undefined;
    else {
      rowsBySlot[slot] = row;
      firstRows[distinct] = row;
      ids[row] = distinct++;
    }
  }
  return { firstRows: firstRows.subarray(0, distinct), ids };
}
