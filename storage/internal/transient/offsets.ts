import { once } from '../../once.ts';
import { derivedIntegers, type Integers, integersOf } from '../encodings/sequence.ts';
import { shift, translate } from '../encodings/sequences/structured.ts';

type Offsets = Uint8Array | Uint16Array | Uint32Array;

const ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };

/** Integers that are still packed. If they came with a coding, `counts` has the number of rows for each of its entries. */
export type CountedIntegers = Integers & { readonly counts?: Int32Array };

/** Serves one column after another, as fresh memory is slow. */
const tallies = once(() => new Int32Array(2 ** 16));

/**
 * Offsets from a base, as the input of an encoder. Bytes, and narrow codes, are counted in one pass. Their bounds,
 * their distinct values, their sketch and the size of the text that they stand for all follow from the counts.
 */
export function offsetSequence(
  values: Uint8Array,
  bytes: keyof typeof ARRAYS,
  base: number,
  areCodes: boolean,
): CountedIntegers {
  const offsets = new ARRAYS[bytes](values.buffer as ArrayBuffer, values.byteOffset, values.length / bytes);
  const within = (low: number, high: number): Integers => ({
    ...derivedIntegers(offsets.length, base + low, base + high, (first, out) => widen(offsets, first, base, out)),
    packing: { layout: 8 * bytes, offset: base, copyTo: (out) => out.set(values) },
  });
  if (offsets instanceof Uint32Array || (bytes > 1 && !areCodes)) return within(...boundsOf(offsets));
  const { used, counts } = tally(offsets, tallies().subarray(0, 2 ** (8 * bytes)));
  const [low, high] = [used[0], used[used.length - 1]];
  const sequence = within(low, high);
  const codeAt = new Uint16Array(high - low + 1);
  const entries = new Float64Array(used.length);
  for (let code = 0; code < used.length; code++) {
    codeAt[used[code] - low] = code;
    entries[code] = base + used[code];
  }
  const codes =
    used.length < codeAt.length
      ? translate(sequence, codeAt, sequence.min, [0, used.length - 1])
      : shift(sequence, -sequence.min);
  return { ...sequence, coding: { entries: integersOf(entries), codes }, counts };
}

function widen(offsets: Offsets, first: number, base: number, out: Float64Array): void {
  out.set(offsets.subarray(first, first + out.length));
  if (base !== 0) for (let i = 0; i < out.length; i++) out[i] += base;
}

function boundsOf(offsets: Offsets): [low: number, high: number] {
  let [low, high] = [offsets[0], offsets[0]];
  for (let row = 1; row < offsets.length; row++) {
    if (offsets[row] < low) low = offsets[row];
    if (offsets[row] > high) high = offsets[row];
  }
  return [low, high];
}

/** The offsets that occur, and how often. `all` must be zeros, and is left so. */
function tally(offsets: Uint8Array | Uint16Array, all: Int32Array): { used: Int32Array; counts: Int32Array } {
  for (let row = 0; row < offsets.length; row++) all[offsets[row]]++;
  let distinct = 0;
  let end = 0;
  for (let left = offsets.length; left > 0; left -= all[end++]) distinct += Math.sign(all[end]);
  const [used, counts] = [new Int32Array(distinct), new Int32Array(distinct)];
  for (let offset = 0, at = 0; offset < end; at += Math.sign(all[offset++])) {
    used[at] = offset;
    counts[at] = all[offset];
  }
  all.fill(0, 0, end);
  return { used, counts };
}
