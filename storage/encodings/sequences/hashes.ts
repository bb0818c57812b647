import { hashBytes, hashDatum, mix } from '../../hash.ts';
import type { Sequence, Texts } from '../sequence.ts';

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

/** Tells whether two rows hold the same value. */
export function equalityOf(sequence: Sequence): (a: number, b: number) => boolean {
  if (sequence.kind === 'texts') {
    const { bytes, bounds } = sequence;
    return (a, b) => sameText(bytes, bounds, a, b);
  }
  const values = sequence.values();
  return values instanceof Float64Array ? (a, b) => Object.is(values[a], values[b]) : (a, b) => values[a] === values[b];
}

function sameText(bytes: Uint8Array, bounds: Uint32Array, a: number, b: number): boolean {
  const end = bounds[a + 1];
  if (end - bounds[a] !== bounds[b + 1] - bounds[b]) return false;
  for (let i = bounds[a], j = bounds[b]; i < end; i++, j++) if (bytes[i] !== bytes[j]) return false;
  return true;
}
