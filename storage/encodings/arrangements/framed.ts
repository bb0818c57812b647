import type { FramedScheme } from '../../../ir/formats/modules.ts';
import { schemeOf } from '../../../ir/formats/schemes.ts';
import type { Framed } from '../encoded.ts';
import { type Encoding, numbersAt, type Source } from '../encoding.ts';
import { rowAt, rowRange, type Selection } from '../selection.ts';
import { integersOf } from '../sequence.ts';

/** The parameters of a piece, with the subtraction that goes with them. */
interface Frame {
  /** Writes the codes of the piece from `start` up to `end`, and returns its base. */
  encode(values: Float64Array, start: number, end: number, codes: Float64Array): number;
  /** Reads some rows that lie close together, given the codes' reader and the bases from the first row's piece on. */
  read(codes: (rows: Selection) => Float64Array, bases: Float64Array, rows: Selection, shift: number): Float64Array;
}

const FRAMES: Readonly<Record<FramedScheme['parameters'], Frame>> = {
  minimum: {
    encode(values, start, end, codes) {
      let min = values[start];
      for (let i = start + 1; i < end; i++) if (values[i] < min) min = values[i];
      for (let i = start; i < end; i++) codes[i] = values[i] - min;
      return min;
    },
    read(codes, bases, rows, shift) {
      const values = codes(rows);
      const firstPiece = rowAt(rows, 0) >> shift;
      for (let i = 0; i < values.length; i++) values[i] += bases[(rowAt(rows, i) >> shift) - firstPiece];
      return values;
    },
  },
  previous: {
    encode(values, start, end, codes) {
      codes[start] = values.length > 1 ? values[1] - values[0] : 0;
      for (let i = start + 1; i < end; i++) codes[i] = values[i] - values[i - 1];
      return values[start];
    },
    read(codes, bases, rows, shift) {
      const start = (rowAt(rows, 0) >> shift) << shift;
      const sums = codes(rowRange(start, rowAt(rows, rows.count - 1) - start + 1));
      for (let i = 0; i < sums.length; i++)
        sums[i] = i & ((1 << shift) - 1) ? sums[i - 1] + sums[i] : bases[i >> shift];
      if (!rows.picks) return sums.subarray(rows.first - start);
      return new Float64Array(rows.count).map((_, i) => sums[rowAt(rows, i) - start]);
    },
  },
};

/** Reading through a gap of this many rows is quicker than starting anew behind it. */
const MAX_GAP = 512;

function readNumbers(encoded: Framed, rows: Selection, out: Float64Array, source: Source): void {
  const { tokenizer, parameters } = schemeOf(encoded.kind);
  const shift = Math.log2(tokenizer.values);
  const maxGap = parameters === 'previous' ? MAX_GAP : Infinity;
  for (let i = 0, last = 0; i < rows.count; i = ++last) {
    if (!rows.picks) last = rows.count - 1;
    while (last + 1 < rows.count && rowAt(rows, last + 1) - rowAt(rows, last) <= maxGap) last++;
    const firstPiece = rowAt(rows, i) >> shift;
    const bases = numbersAt(source, encoded.bases, rowRange(firstPiece, (rowAt(rows, last) >> shift) - firstPiece + 1));
    const near = { first: rows.first, count: last - i + 1, picks: rows.picks?.subarray(i) };
    out.set(
      FRAMES[parameters].read((wanted) => numbersAt(source, encoded.codes, wanted), bases, near, shift),
      i,
    );
  }
}

/** Integers as distances within short pieces. */
export const framed: Encoding<'framed'> = {
  propose(sequence, { format: { kind }, scheme: { tokenizer, parameters }, recur }) {
    if (sequence.kind !== 'integers' || !Number.isSafeInteger(sequence.max - sequence.min)) return undefined;
    const { count } = sequence;
    const distances = new Float64Array(count);
    const pieceBases = new Float64Array(Math.ceil(count / tokenizer.values)).map((_, piece) => {
      const start = piece * tokenizer.values;
      return FRAMES[parameters].encode(sequence.values(), start, Math.min(count, start + tokenizer.values), distances);
    });
    const [codes, bases] = [recur('codes', integersOf(distances)), recur('bases', integersOf(pieceBases))];
    if (!codes || !bases) return undefined;
    return {
      cost: codes.cost + bases.cost,
      write: (target) => ({ kind, codes: codes.write(target), bases: bases.write(target) }),
    };
  },
  readNumbers,
};
