import { MAX_NARROW_WIDTH } from '../../../../ir/formats/bits.ts';
import type { BitPacked } from '../../../../ir/formats/encoded.ts';
import { MAX_PACKED_WIDTH } from '../../../../ir/formats/parse.ts';
import { packBits } from '../../../kernels/integers.ts';
import type { Encoding } from '../encoding.ts';
import { getField, widthOf } from '../modules/bit-fields.ts';
import { rowAt, type Selection } from '../selection.ts';

function unpackNarrow({ width, offset }: BitPacked, rows: Selection, out: Float64Array, view: DataView): void {
  const { count, picks } = rows;
  const mask = (1 << width) - 1;
  const firstBit = (8 * offset + rows.first * width) | 0;
  if (picks === undefined) {
    for (let i = 0, bit = firstBit; i < count; i++, bit = (bit + width) | 0) {
      out[i] = (view.getInt32(bit >> 3, true) >> (bit & 7)) & mask;
    }
  } else {
    for (let i = 0; i < count; i++) {
      const bit = (firstBit + Math.imul(picks[i], width)) | 0;
      out[i] = (view.getInt32(bit >> 3, true) >> (bit & 7)) & mask;
    }
  }
}

function unpackWide({ width, offset }: BitPacked, rows: Selection, out: Float64Array, view: DataView): void {
  for (let i = 0; i < rows.count; i++) out[i] = getField(view, offset, rowAt(rows, i) * width, width);
}

/** Integers that are not negative, without the leading zeros that all of them have. */
export const bitPacking: Encoding<'packed'> = {
  propose(sequence, { format }) {
    if (sequence.kind !== 'integers' || sequence.min < 0) return undefined;
    const needed = widthOf(sequence.max);
    const { width = needed } = format;
    if (width < needed || width > MAX_PACKED_WIDTH) return undefined;
    return {
      cost: sequence.count * width,
      write: (target) => ({ kind: 'bitpack', width, offset: target.append(packBits(sequence, width)) }),
    };
  },
  readNumbers(encoded, rows, out, { view }) {
    if (encoded.width <= MAX_NARROW_WIDTH) unpackNarrow(encoded, rows, out, view);
    else unpackWide(encoded, rows, out, view);
  },
  packedCodes: ({ width, offset }) =>
    width <= MAX_NARROW_WIDTH ? { firstBit: 8 * offset, width, base: 0n } : undefined,
};
