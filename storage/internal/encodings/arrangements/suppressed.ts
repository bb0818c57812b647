import { MAX_PIECE_ROWS, STRIDE_ROWS } from '../../../../ir/formats/pieces.ts';
import { schemeOf } from '../../../../ir/formats/schemes.ts';
import { packPieces } from '../../../kernels/integers.ts';
import type { Encoding } from '../encoding.ts';
import { STRIDE_READERS } from '../modules/piece-combiners.ts';
import { rowAt } from '../selection.ts';

const decoded = new Float64Array(STRIDE_ROWS + MAX_PIECE_ROWS);

/** Null suppression: integers that are not negative, each without most of its own leading zeros. */
export const suppressed: Encoding<'suppressed'> = {
  propose(sequence, { format: { kind }, scheme }) {
    const limit = 2 ** Math.max(...scheme.parameters.widths);
    if (sequence.kind !== 'integers' || sequence.min < 0 || sequence.max >= limit) return undefined;
    const bytes = packPieces(sequence, scheme);
    return { cost: 8 * bytes.length, write: (target) => ({ kind, offset: target.append(bytes) }) };
  },
  readNumbers({ kind, offset }, rows, out, { view }) {
    const scheme = schemeOf(kind);
    for (let i = 0; i < rows.count; ) {
      const first = rowAt(rows, i) & -STRIDE_ROWS;
      const start = offset + view.getUint32(offset + (4 * first) / STRIDE_ROWS, true);
      STRIDE_READERS[scheme.combiner](scheme, view, start, decoded);
      for (; i < rows.count && rowAt(rows, i) < first + STRIDE_ROWS; i++) out[i] = decoded[rowAt(rows, i) - first];
    }
  },
};
