import type { SuppressedScheme } from '../../../../ir/formats/modules.ts';
import { piecesByFirstByte, STRIDE_ROWS } from '../../../../ir/formats/pieces.ts';
import { getField } from './bit-fields.ts';

/** Reads the stride that starts at an offset. The last piece may write beyond it. */
type StrideReader = (scheme: SuppressedScheme, view: DataView, offset: number, out: Float64Array) => void;

const descriptorFirst: StrideReader = (scheme, view, offset, out) => {
  const pieces = piecesByFirstByte(scheme);
  for (let at = offset, row = 0; row < STRIDE_ROWS; ) {
    const { descriptorBits, widths, bytes } = pieces[view.getUint8(at)];
    for (let i = 0, bit = descriptorBits; i < widths.length; bit += widths[i++]) {
      out[row++] = getField(view, at, bit, widths[i]);
    }
    at += bytes;
  }
};

/** Seven bits of the code in each byte, and on top a 1 in all but the last. */
const flagInEachByte: StrideReader = (_, view, offset, out) => {
  for (let at = offset, row = 0; row < STRIDE_ROWS; row++) {
    let value = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = view.getUint8(at++);
      value += (byte & 127) * weight;
    }
    out[row] = value;
  }
};

/** The combiners of null suppression, by their names in a description. A kernel does their writing. */
export const STRIDE_READERS: Readonly<Record<SuppressedScheme['combiner'], StrideReader>> = {
  number: descriptorFirst,
  unary: descriptorFirst,
  flags: flagInEachByte,
};
