import type { SuppressedScheme } from '../../../ir/formats/modules.ts';
import { MAX_PIECE_ROWS, STRIDE_ROWS } from '../../../ir/formats/pieces.ts';
import { schemeOf } from '../../../ir/formats/schemes.ts';
import type { Encoding } from '../encoding.ts';
import { COMBINERS } from '../modules/piece-combiners.ts';
import { tokenizerOf } from '../modules/piece-tokenizers.ts';
import { rowAt } from '../selection.ts';
import { type Integers, WINDOW_ROWS } from '../sequence.ts';

/** No piece takes more than this for each of its values. */
const MAX_VALUE_BYTES = 8;

function suppress(sequence: Integers, scheme: SuppressedScheme): Uint8Array {
  const [pieceAt, { write }] = [tokenizerOf(scheme), COMBINERS[scheme.combiner]];
  const strides = Math.ceil(sequence.count / STRIDE_ROWS);
  const words = new Int32Array(strides * (1 + (STRIDE_ROWS * MAX_VALUE_BYTES) / 4) + 2);
  const values = new Float64Array(STRIDE_ROWS);
  let size = 4 * strides;
  for (let first = 0; first < sequence.count; first += WINDOW_ROWS) {
    const window = sequence.window(first);
    for (let start = 0; start < window.length; start += STRIDE_ROWS) {
      values.fill(0, window.length - start).set(window.subarray(start, start + STRIDE_ROWS));
      words[(first + start) / STRIDE_ROWS] = size;
      for (let at = 0; at < STRIDE_ROWS; ) {
        const piece = pieceAt(values, at);
        write(piece, values, at, words, size);
        at += piece.widths.length;
        size += piece.bytes;
      }
    }
  }
  return new Uint8Array(words.buffer, 0, size);
}

const decoded = new Float64Array(STRIDE_ROWS + MAX_PIECE_ROWS);

/** Null suppression: integers that are not negative, each without most of its own leading zeros. */
export const suppressed: Encoding<'suppressed'> = {
  propose(sequence, { format: { kind }, scheme }) {
    const limit = 2 ** Math.max(...scheme.parameters.widths);
    if (sequence.kind !== 'integers' || sequence.min < 0 || sequence.max >= limit) return undefined;
    const bytes = suppress(sequence, scheme);
    return { cost: 8 * bytes.length, write: (target) => ({ kind, offset: target.append(bytes) }) };
  },
  readNumbers({ kind, offset }, rows, out, { view }) {
    const scheme = schemeOf(kind);
    for (let i = 0; i < rows.count; ) {
      const first = rowAt(rows, i) & -STRIDE_ROWS;
      const start = offset + view.getUint32(offset + (4 * first) / STRIDE_ROWS, true);
      COMBINERS[scheme.combiner].readStride(scheme, view, start, decoded);
      for (; i < rows.count && rowAt(rows, i) < first + STRIDE_ROWS; i++) out[i] = decoded[rowAt(rows, i) - first];
    }
  },
};
