import { padded } from '../ir/formats/encoded.ts';

// A bitmap holds row `i` in bit `i % 8` of byte `i / 8`, and is zero from its last row to the end of its padding.

/** A bitmap with a 1 for each of `rows` rows. */
export function fullBitmap(rows: number): Uint8Array {
  const bitmap = new Uint8Array(padded(rows) / 8).fill(0xff, 0, rows >> 3);
  if (rows & 7) bitmap[rows >> 3] = (1 << (rows & 7)) - 1;
  return bitmap;
}

/** A bitmap of `rows` rows, with a 1 for each of those listed, which ascend. */
export function bitmapOf(listed: Uint16Array, rows: number): Uint8Array {
  const words = new Int32Array(padded(rows) / 32);
  for (let at = 0, word = 0, before = 0; at < listed.length; before = listed[at++] >> 5) {
    word = (listed[at] >> 5 === before ? word : 0) | (1 << listed[at]);
    words[listed[at] >> 5] = word;
  }
  return new Uint8Array(words.buffer);
}

/** Clears a row's bit, and tells whether it was set. */
export function clearBit(bitmap: Uint8Array, row: number): boolean {
  const before = bitmap[row >> 3];
  bitmap[row >> 3] = before & ~(1 << (row & 7));
  return bitmap[row >> 3] !== before;
}

/** A row's bit in the bitmap at `offset`. */
export const bitAt = (view: DataView, offset: number, row: number): number =>
  (view.getUint8(offset + (row >> 3)) >> (row & 7)) & 1;

/** A bitmap with a 1 for each row that is not NULL. */
export function validityOf(nulls: Uint8Array): Uint8Array {
  const bitmap = fullBitmap(nulls.length);
  for (let row = 0; row < nulls.length; row++) if (nulls[row]) clearBit(bitmap, row);
  return bitmap;
}
