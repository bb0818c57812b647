import type { Framed } from '../../../../ir/formats/encoded.ts';
import type { FramedScheme } from '../../../../ir/formats/modules.ts';
import { schemeOf } from '../../../../ir/formats/schemes.ts';
import { temporary } from '../../../memory/arena.ts';
import { type DecodingSource, type Encoding, numbersAt, type ProposalOptions } from '../encoding.ts';
import { frameWindows } from '../modules/frame-windows.ts';
import { PENALTY_BITS_PER_ENTRY, proposeList } from '../modules/row-list.ts';
import { patch, splitOff } from '../modules/split.ts';
import { rowAt, rowRange, type Selection } from '../selection.ts';
import { type Integers, integersOf } from '../sequence.ts';
import { gather } from '../sequences/gather.ts';

/** The parameters of a piece, with the subtraction that goes with them. */
interface PieceFrame {
  /** Writes the codes of the piece from `start` up to `end`, and returns its base. */
  encode(values: Float64Array, start: number, end: number, codes: Float64Array): number;
  read(encoded: Framed, rows: Selection, out: Float64Array, source: DecodingSource, shift: number): void;
}

/** The bases of the pieces from that of the row `first` to that of the row `last`. */
const basesFor = (
  { bases }: Framed,
  first: number,
  last: number,
  source: DecodingSource,
  shift: number,
): Float64Array => numbersAt(source, bases, rowRange(first >> shift, (last >> shift) - (first >> shift) + 1));

/** Reading through a gap of this many rows is quicker than starting anew behind it. */
const MAX_GAP = 256;

const FRAMES: Readonly<Record<'minimum' | 'previous', PieceFrame>> = {
  minimum: {
    encode(values, start, end, codes) {
      let min = values[start];
      for (let i = start + 1; i < end; i++) if (values[i] < min) min = values[i];
      for (let i = start; i < end; i++) codes[i] = values[i] - min;
      return min;
    },
    read(encoded, rows, out, source, shift) {
      source.numbers(encoded.codes, rows, out);
      const { count, picks } = rows;
      const bases = basesFor(encoded, rowAt(rows, 0), rowAt(rows, count - 1), source, shift);
      const start = rows.first - ((rowAt(rows, 0) >> shift) << shift);
      if (picks) for (let i = 0; i < count; i++) out[i] += bases[(start + picks[i]) >> shift];
      else for (let i = 0; i < count; i++) out[i] += bases[(start + i) >> shift];
    },
  },
  previous: {
    encode(values, start, end, codes) {
      codes[start] = values.length > 1 ? values[1] - values[0] : 0;
      for (let i = start + 1; i < end; i++) codes[i] = values[i] - values[i - 1];
      return values[start];
    },
    read(encoded, rows, out, source, shift) {
      for (let i = 0; i < rows.count; ) {
        let last = rows.picks ? i : rows.count - 1;
        while (last + 1 < rows.count && rowAt(rows, last + 1) - rowAt(rows, last) <= MAX_GAP) last++;
        const start = (rowAt(rows, i) >> shift) << shift;
        const sums = numbersAt(source, encoded.codes, rowRange(start, rowAt(rows, last) - start + 1));
        const bases = basesFor(encoded, start, rowAt(rows, last), source, shift);
        for (let at = 0, sum = 0; at < sums.length; at++) {
          sums[at] = sum = at & ((1 << shift) - 1) ? sum + sums[at] : bases[at >> shift];
        }
        for (; i <= last; i++) out[i] = sums[rowAt(rows, i) - start];
      }
    },
  },
};

/** A window's base is added as a minimum is. */
const frameFor = ({ parameters }: FramedScheme): PieceFrame => FRAMES[parameters === 'window' ? 'minimum' : parameters];

interface Distances {
  readonly distances: Float64Array;
  readonly bases: Float64Array;
  /** The rows for a split's list. */
  readonly lastRows?: Int32Array;
}

function whole(sequence: Integers, { scheme }: ProposalOptions<'framed'>): Distances {
  const [{ count }, rows] = [sequence, scheme.tokenizer.values];
  const distances = temporary(Float64Array, count);
  const bases = new Float64Array(Math.ceil(count / rows)).map((_, piece) =>
    frameFor(scheme).encode(sequence.values(), piece * rows, Math.min(count, (piece + 1) * rows), distances),
  );
  return { distances, bases };
}

function split(sequence: Integers, { format, scheme, budget }: ProposalOptions<'framed'>): Distances | undefined {
  const frameRows = scheme.tokenizer.values;
  const shape = { frameRows, slides: scheme.parameters === 'window', asked: format.parts.at(0)?.width };
  const { bases, size } = frameWindows(sequence.values(), sequence.max - sequence.min, shape);
  const [values, distances] = [sequence.values(), temporary(Float64Array, sequence.count)];
  for (let row = 0; row < values.length; row++) {
    const distance = values[row] - bases[Math.floor(row / frameRows)];
    distances[row] = distance >= 0 && distance < size ? distance : NaN;
  }
  const lastRows = splitOff(distances, budget / PENALTY_BITS_PER_ENTRY);
  return lastRows && { distances, bases, lastRows };
}

/** Integers as distances within short pieces. */
export const framed: Encoding<'framed'> = {
  propose(sequence, options) {
    const { format, scheme, recur } = options;
    if (sequence.kind !== 'integers' || !Number.isSafeInteger(sequence.max - sequence.min)) return undefined;
    const found = (scheme.split ? split : whole)(sequence, options);
    if (!found) return undefined;
    const { lastRows } = found;
    const [codes, bases] = [recur('codes', integersOf(found.distances)), recur('bases', integersOf(found.bases))];
    const list = lastRows && proposeList({ lastRows, values: gather(sequence, lastRows) }, recur);
    if (!codes || !bases || (lastRows && !list)) return undefined;
    return {
      cost: codes.cost + bases.cost + (list?.cost ?? 0),
      write: (target) => ({
        kind: format.kind,
        codes: codes.write(target),
        bases: bases.write(target),
        ...list?.write(target),
      }),
    };
  },
  readNumbers(encoded, rows, out, source) {
    const scheme = schemeOf(encoded.kind);
    frameFor(scheme).read(encoded, rows, out, source, 31 - Math.clz32(scheme.tokenizer.values));
    patch(encoded, rows, out, source, (values, entries) => numbersAt(source, values, entries));
  },
};
