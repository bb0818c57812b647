import { padded } from '../../../../ir/formats/encoded.ts';
import {
  CLASS_STRIDE_ROWS,
  HEADER,
  MAX_CLASSED_WIDTH,
  MAX_LISTED_CLASSES,
  STRIDE_ENTRY,
  TRAILING_BYTES,
} from '../../../../ir/formats/frequency-classes.ts';
import { viewOf } from '../../../bytes.ts';
import { temporary } from '../../../memory/arena.ts';
import type { Integers } from '../sequence.ts';
import { widthOf } from './bit-fields.ts';
import type { Classes } from './class-choice.ts';

// The combiner of frequency partitioning. A row's class is hard to predict, so no loop here branches on it.

const bytesFor = (count: number, width: number): number => (count * width + 7) >> 3;

const [own, left] = [0, 1].map(() => new Uint16Array(CLASS_STRIDE_ROWS + 1));

/** Writes codes end to end, and returns the offset after them. */
function pack(view: DataView, start: number, codes: Uint16Array, count: number, width: number): number {
  for (let i = 0, at = start, waiting = 0, filled = 0; i < count; i++) {
    waiting |= codes[i] << filled;
    view.setInt32(at, waiting, true);
    filled += width;
    at += filled >> 3;
    waiting >>>= filled & -8;
    filled &= 7;
  }
  return start + bytesFor(count, width);
}

/** Marks the values in `left` that have no code, keeps only those, and puts the others' codes in `own`. Returns how many. */
function divide(view: DataView, marks: number, reach: number, codeOf: Int16Array): number {
  let count = 0;
  for (let i = 0, word = 0; i < reach; i++) {
    const code = codeOf[left[i]];
    const mark = code >>> 31;
    own[count] = code;
    left[i - count] = left[i];
    count += 1 - mark;
    word = (i & 7 ? word : 0) | (mark << (i & 7));
    view.setUint8(marks + (i >> 3), word);
  }
  return count;
}

/** Lays out integers in their classes. */
export function writeClasses(sequence: Integers, { dictionaries, least, greatest }: Classes): Uint8Array {
  const [rows, lastWidth] = [padded(sequence.count), widthOf(sequence.max)];
  const strides = Math.ceil(rows / CLASS_STRIDE_ROWS);
  const directory = dictionaries.reduce((size, { byteLength }) => size + byteLength, HEADER.size);
  // Rounding each class's marks and codes up to a byte takes less than another entry of the directory.
  const room = bytesFor(rows, MAX_CLASSED_WIDTH + MAX_LISTED_CLASSES) + 2 * strides * STRIDE_ENTRY.size;
  const bytes = temporary(Uint8Array, directory + room + TRAILING_BYTES);
  const [view, fields] = [viewOf(bytes), new Uint16Array(bytes.buffer, bytes.byteOffset, directory / 2)];
  fields.set([dictionaries.length, directory, lastWidth, least, greatest]);
  let at = HEADER.size;
  const listed = dictionaries.map((dictionary, k) => {
    const [width, codeOf] = [Math.log2(dictionary.length), temporary(Int16Array, sequence.max + 1).fill(-1)];
    for (const [code, value] of dictionary.entries()) codeOf[value] = code;
    fields[HEADER.widths / 2 + k] = width;
    fields[HEADER.dictionaries / 2 + k] = at;
    fields.set(dictionary, at / 2);
    at += dictionary.byteLength;
    return { width, codeOf };
  });
  at += strides * STRIDE_ENTRY.size;
  for (let stride = 0; stride < strides; stride++) {
    const [entry, window] = [directory + stride * STRIDE_ENTRY.size, sequence.window(stride * CLASS_STRIDE_ROWS)];
    let reach = padded(window.length);
    left.fill(window[0], window.length).set(window);
    for (const [k, { width, codeOf }] of listed.entries()) {
      const count = divide(view, at, reach, codeOf);
      at = pack(view, at + bytesFor(reach, 1), own, count, width);
      view.setUint16(entry + STRIDE_ENTRY.counts + 2 * k, count, true);
      reach -= count;
    }
    at = pack(view, at, left, reach, lastWidth);
    view.setUint16(entry + STRIDE_ENTRY.lastCount, reach, true);
    view.setUint32(entry + STRIDE_ENTRY.end, at, true);
  }
  return bytes.subarray(0, at + TRAILING_BYTES);
}

function unpack(view: DataView, at: number, count: number, width: number, out: Uint16Array, first: number): void {
  const mask = (1 << width) - 1;
  for (let i = 0, bit = 0; i < count; i++, bit += width) {
    out[first + i] = (view.getInt32(at + (bit >> 3), true) >> (bit & 7)) & mask;
  }
}

/** A stride's values, and behind them those of the class that is being merged in. */
const decoded = new Uint16Array(2 * CLASS_STRIDE_ROWS);

/**
 * The values of a stride, which hold until the next call. Each class is merged into those after it, in place and from
 * the end, where the merged rows never overtake the ones that are still to be read.
 */
export function readClasses(view: DataView, offset: number, stride: number): Uint16Array {
  const field = (at: number): number => view.getUint16(offset + at, true);
  const entry = field(HEADER.directory) + stride * STRIDE_ENTRY.size;
  let reach = field(entry + STRIDE_ENTRY.lastCount);
  let at = offset + view.getUint32(offset + entry + STRIDE_ENTRY.end, true) - bytesFor(reach, field(HEADER.lastWidth));
  unpack(view, at, reach, field(HEADER.lastWidth), decoded, 0);
  for (let k = field(HEADER.listed) - 1; k >= 0; k--) {
    const [count, width] = [field(entry + STRIDE_ENTRY.counts + 2 * k), field(HEADER.widths + 2 * k)];
    const [dictionary, end] = [field(HEADER.dictionaries + 2 * k), CLASS_STRIDE_ROWS + count];
    at -= bytesFor(count, width);
    unpack(view, at, count, width, decoded, CLASS_STRIDE_ROWS);
    for (let i = CLASS_STRIDE_ROWS; i < end; i++) decoded[i] = field(dictionary + 2 * decoded[i]);
    at -= bytesFor(reach + count, 1);
    for (let i = reach + count - 1, later = reach - 1, next = end - 1; i >= 0; i--) {
      const mark = (view.getUint8(at + (i >> 3)) >> (i & 7)) & 1;
      decoded[i] = decoded[next + ((later - next) & -mark)];
      later -= mark;
      next -= 1 - mark;
    }
    reach += count;
  }
  return decoded;
}
