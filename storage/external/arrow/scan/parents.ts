import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { bytesBetween, viewOf } from '../../../bytes.ts';
import { type ArrowArray, offsetAt } from '../array.ts';
import type { BatchPiece } from '../bodies.ts';

/** The lists that some rows of a child belong to. */
interface Parents {
  readonly pieces: readonly BatchPiece[];
  /** For each row of the pieces, how many of the child's rows go with it. */
  readonly lengths: Int32Array;
  /** 1 for each of the child's rows that is in no list, or in one that is NULL; absent if none is. */
  readonly strays: Uint8Array | undefined;
}

const knownOffsets = new WeakMap<ArrowArray, Float64Array>();

/** The offsets of the first `rows` lists, and the end of the last. They are checked to ascend within the child. */
function offsetsOf(list: ArrowArray, rows: number): Float64Array {
  const known = knownOffsets.get(list);
  if (known) return known;
  const { type } = list.field;
  const width = 'offsetWidth' in type ? type.offsetWidth : 0;
  const [view, offsets] = [viewOf(bytesBetween(list.offsets, 0, width * (rows + 1))), new Float64Array(rows + 1)];
  for (let row = 0; row <= rows; row++) {
    offsets[row] = type.kind === 'fixedList' ? row * type.size : offsetAt(view, row, width);
    if (offsets[row] < (row > 0 ? offsets[row - 1] : 0)) throw new Error('a list ends before it starts');
  }
  if (offsets[rows] > list.children[0].length) throw new Error('a value lies outside its column');
  knownOffsets.set(list, offsets);
  return offsets;
}

/** The last list that starts at or before a row of the child, or else the first. */
function listAt(offsets: Float64Array, element: number): number {
  let [low, high] = [0, offsets.length - 2];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (offsets[middle] <= element) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A stray row before the first list, or after the last, goes with that list. */
export function parentsOf(list: ArrowArray, { batch, first, rows: count }: BatchPiece): Parents {
  const offsets = offsetsOf(list, batch.rows);
  const validity = list.validity && bytesBetween(list.validity, 0, Math.ceil(batch.rows / 8));
  const [from, last] = [listAt(offsets, first), listAt(offsets, first + count - 1)];
  const within = (offset: number) => Math.min(count, Math.max(0, offset - first));
  const lengths = new Int32Array(last + 1 - from);
  let strays: Uint8Array | undefined;
  const mark = (start: number, end: number) => {
    if (start < end) strays = (strays ?? new Uint8Array(count)).fill(1, start, end);
  };
  mark(0, within(offsets[0]));
  mark(within(offsets[batch.rows]), count);
  for (let row = from, start = 0; row <= last; row++) {
    const end = row === last ? count : offsets[row + 1] - first;
    if (validity && !((validity[row >> 3] >> (row & 7)) & 1)) mark(start, end);
    lengths[row - from] = end - start;
    start = end;
  }
  if (lengths.length <= GROUP_ROWS) return { pieces: [{ batch, first: from, rows: lengths.length }], lengths, strays };
  // A segment has no room for all the empty lists.
  const pieces: { batch: BatchPiece['batch']; first: number; rows: number }[] = [];
  for (let at = 0; at < lengths.length; at++) {
    if (lengths[at] > 0 && lengths[at - 1] > 0) pieces[pieces.length - 1].rows++;
    else if (lengths[at] > 0) pieces.push({ batch, first: from + at, rows: 1 });
  }
  return { pieces, lengths: lengths.filter((length) => length > 0), strays };
}
