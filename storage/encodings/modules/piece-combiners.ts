import type { SuppressedScheme } from '../../../ir/formats/modules.ts';
import { type Piece, piecesByFirstByte, STRIDE_ROWS } from '../../../ir/formats/pieces.ts';
import { getField, putField } from './bit-fields.ts';

/** Lays out the descriptor and the codes of a piece. */
export interface Combiner {
  /** Writes the values from `first` on into zeroed words, at a byte offset. */
  write(piece: Piece, values: Float64Array, first: number, words: Int32Array, offset: number): void;
  /** Reads the stride that starts at an offset. The last piece may write beyond it. */
  readStride(scheme: SuppressedScheme, view: DataView, offset: number, out: Float64Array): void;
}

const descriptorFirst: Combiner = {
  write({ descriptor, descriptorBits, widths }, values, first, words, offset) {
    putField(words, 8 * offset, descriptor);
    const count = Math.min(widths.length, values.length - first);
    for (let i = 0, bit = 8 * offset + descriptorBits; i < count; bit += widths[i++]) {
      putField(words, bit, values[first + i]);
    }
  },
  readStride(scheme, view, offset, out) {
    const pieces = piecesByFirstByte(scheme);
    for (let at = offset, row = 0; row < STRIDE_ROWS; ) {
      const { descriptorBits, widths, bytes } = pieces[view.getUint8(at)];
      for (let i = 0, bit = descriptorBits; i < widths.length; bit += widths[i++]) {
        out[row++] = getField(view, at, bit, widths[i]);
      }
      at += bytes;
    }
  },
};

/** Seven bits of the code in each byte, and on top a 1 in all but the last. */
const flagInEachByte: Combiner = {
  write({ bytes }, values, first, words, offset) {
    for (let i = 0, rest = values[first]; i < bytes; i++, rest = Math.floor(rest / 128)) {
      putField(words, 8 * (offset + i), (rest & 127) | (i + 1 < bytes ? 128 : 0));
    }
  },
  readStride(_, view, offset, out) {
    for (let at = offset, row = 0; row < STRIDE_ROWS; row++) {
      let value = 0;
      for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
        byte = view.getUint8(at++);
        value += (byte & 127) * weight;
      }
      out[row] = value;
    }
  },
};

/** The combiners of null suppression, by their names in a description. */
export const COMBINERS: Readonly<Record<SuppressedScheme['combiner'], Combiner>> = {
  number: descriptorFirst,
  unary: descriptorFirst,
  flags: flagInEachByte,
};
