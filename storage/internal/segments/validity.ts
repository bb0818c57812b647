import { clearBit, fullBitmap } from '../../bitmap.ts';

/** A bitmap with a 1 for each row that is not NULL. */
export function validityOf(nulls: Uint8Array): Uint8Array {
  const bitmap = fullBitmap(nulls.length);
  for (let row = 0; row < nulls.length; row++) if (nulls[row]) clearBit(bitmap, row);
  return bitmap;
}
