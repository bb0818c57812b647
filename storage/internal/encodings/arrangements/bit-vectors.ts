import { type BitVectors, type Plain, padded } from '../../../../ir/formats/encoded.ts';
import { MAX_BITMAPS } from '../../../../ir/formats/limits.ts';
import type { Encoding } from '../encoding.ts';
import { rowAt, rowRange, type Selection } from '../selection.ts';
import { type Coding, WINDOW_ROWS } from '../sequence.ts';
import { findCoding } from '../sequences/find-coding.ts';
import { elementFor, plainArray, plainBits, readPlainBigints, readPlainNumbers } from './plain.ts';

/** The position of the 32 bits in which a value marks a row, in units of four bytes. */
const halfWordOf = (row: number, code: number, distinct: number): number =>
  2 * ((row >> 6) * distinct + code) + ((row >> 5) & 1);

function bitmapsOf({ entries, codes }: Coding): Int32Array {
  const halves = new Int32Array((padded(codes.count) / 32) * entries.count);
  for (let first = 0; first < codes.count; first += WINDOW_ROWS) {
    const window = codes.window(first);
    for (let i = 0; i < window.length; i++) halves[halfWordOf(first + i, window[i], entries.count)] |= 1 << i;
  }
  return halves;
}

/** Writes each row's entry. The codes of 32 rows are found together, by going through the bits of each bitmap. */
function readEntries<T>(
  encoded: BitVectors,
  rows: Selection,
  out: { [i: number]: T },
  view: DataView,
  entries: ArrayLike<T>,
) {
  const { distinct, offset } = encoded;
  const codes = new Uint8Array(32);
  for (let i = 0; i < rows.count; ) {
    const first = rowAt(rows, i) & -32;
    for (let code = 0; code < distinct; code++) {
      let marks = view.getInt32(offset + 4 * halfWordOf(first, code, distinct), true);
      for (; marks !== 0; marks &= marks - 1) codes[31 - Math.clz32(marks & -marks)] = code;
    }
    for (; i < rows.count && rowAt(rows, i) < first + 32; i++) out[i] = entries[codes[rowAt(rows, i) - first]];
  }
}

const arrayOf = ({ element, entries }: BitVectors): Plain => ({ kind: 'plain', element, offset: entries });

/** A bitmap of rows for each distinct value. */
export const bitVectors: Encoding<'bitmaps'> = {
  propose(sequence, { format, budget }) {
    const element = elementFor(sequence, format.element);
    const coding = element && findCoding(sequence, Math.min(MAX_BITMAPS, budget / sequence.count));
    if (!coding) return undefined;
    const { entries } = coding;
    return {
      cost: entries.count * sequence.count + plainBits(entries, element),
      write: (target) => ({
        kind: 'bitvector',
        element,
        distinct: entries.count,
        entries: target.append(plainArray(entries, element)),
        offset: target.append(bitmapsOf(coding)),
      }),
    };
  },
  readNumbers(encoded, rows, out, { view }) {
    const entries = new Float64Array(encoded.distinct);
    readPlainNumbers(arrayOf(encoded), rowRange(0, encoded.distinct), entries, view);
    readEntries(encoded, rows, out, view, entries);
  },
  readBigints(encoded, rows, out, { view }) {
    const entries: bigint[] = [];
    readPlainBigints(arrayOf(encoded), rowRange(0, encoded.distinct), entries, view);
    readEntries(encoded, rows, out, view, entries);
  },
};
