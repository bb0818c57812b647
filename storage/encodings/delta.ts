import { DELTA_STRIDE, type Delta } from './encoded.ts';
import { type Encoding, numbersAt, type Source } from './encoding.ts';
import { rowAt, rowRange } from './selection.ts';
import { integersOf } from './sequence.ts';

/**
 * Each value depends on the one before it, which rules out both SIMD and cheap access to one row. A dense key spans
 * 16 bits in a row group, so this much keeps it bit-packed.
 */
const PENALTY_BITS = 16;

const strideOf = (row: number): number => (row / DELTA_STRIDE) | 0;

function differences(values: Float64Array): Float64Array {
  const deltas = new Float64Array(values.length);
  const filler = values.length > 1 ? values[1] - values[0] : 0;
  for (let i = 0; i < values.length; i++) deltas[i] = i % DELTA_STRIDE === 0 ? filler : values[i] - values[i - 1];
  return deltas;
}

function anchorsOf(values: Float64Array): Float64Array {
  return new Float64Array(strideOf(values.length - 1) + 1).map((_, stride) => values[stride * DELTA_STRIDE]);
}

/** The values from the start of a stride up to and including `lastRow`. */
function sumUp(encoded: Delta, firstStride: number, lastRow: number, source: Source): Float64Array {
  const start = firstStride * DELTA_STRIDE;
  const values = numbersAt(source, encoded.deltas, rowRange(start, lastRow - start + 1));
  const anchors = numbersAt(source, encoded.anchors, rowRange(firstStride, strideOf(lastRow) - firstStride + 1));
  for (let stride = 0; stride < anchors.length; stride++) {
    const end = Math.min(values.length, (stride + 1) * DELTA_STRIDE);
    let sum = anchors[stride];
    values[stride * DELTA_STRIDE] = sum;
    for (let i = stride * DELTA_STRIDE + 1; i < end; i++) values[i] = sum += values[i];
  }
  return values;
}

/** Reading through a gap of this many rows is quicker than starting anew behind it. */
const MAX_GAP = 4 * DELTA_STRIDE;

/** Integers as the steps between them. */
export const delta: Encoding<'delta'> = {
  propose(sequence, recipe, terms) {
    if (sequence.kind !== 'integers' || !Number.isSafeInteger(sequence.max - sequence.min)) return undefined;
    const penalty = PENALTY_BITS * sequence.count;
    if (penalty >= terms.budget) return undefined;
    const deltas = terms.proposePart(integersOf(differences(sequence.values())), recipe.deltas);
    const anchors = terms.proposePart(integersOf(anchorsOf(sequence.values())), recipe.anchors);
    if (!deltas || !anchors) return undefined;
    return {
      cost: deltas.cost + anchors.cost + penalty,
      write: (target) => ({ kind: 'delta', deltas: deltas.write(target), anchors: anchors.write(target) }),
    };
  },
  format: ({ deltas, anchors }, formatOf) => ({ kind: 'delta', deltas: formatOf(deltas), anchors: formatOf(anchors) }),
  readNumbers(encoded, rows, out, source) {
    for (let i = 0; i < rows.count; ) {
      let last = rows.picks ? i : rows.count - 1;
      while (last + 1 < rows.count && rowAt(rows, last + 1) - rowAt(rows, last) <= MAX_GAP) last++;
      const firstStride = strideOf(rowAt(rows, i));
      const values = sumUp(encoded, firstStride, rowAt(rows, last), source);
      for (; i <= last; i++) out[i] = values[rowAt(rows, i) - firstStride * DELTA_STRIDE];
    }
  },
};
