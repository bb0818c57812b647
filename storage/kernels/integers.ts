import { GROUP_ROWS, padded } from '../../ir/formats/encoded.ts';
import type { SuppressedScheme } from '../../ir/formats/modules.ts';
import { PIECE, pieceTable } from '../../ir/formats/piece-table.ts';
import { piecesOf, STRIDE_ROWS } from '../../ir/formats/pieces.ts';
import { type Integers, type Packing, WINDOW_ROWS } from '../internal/encodings/sequence.ts';
import { ENCODING_KERNELS } from './binaries/encoding.ts';
import { type KernelInstance, KernelMemory, layoutOf } from './scratch.ts';

// The kernels that take a sequence of integers apart. There is one for each input and each task, and it does both in
// one loop: a value goes from the format that it is in to the next without leaving its register.

/** The forms in which a kernel finds its integers. Those that are in no other come a window of doubles at a time. */
export type IntegerInput = 'window' | 'runs' | 'bits' | 'pieces' | 'flags';

export type IntegerTask = 'pack' | 'suppress' | 'cut' | 'mark' | 'number';

/** The most places in a table that integers index. */
export const MAX_PLACES = 4 * GROUP_ROWS;

/** No format takes more for a sequence: eight bytes a value, and the offsets of strides. */
const MAX_BYTES = 9 * GROUP_ROWS;

const SIZES = {
  /** Doubles: what is added to each code of the input, and the value in the first of the places that `mark` marks. */
  offset: 8,
  least: 8,
  /** Words: the width of the input's codes, whether they index `table`, the width to pack to, and when to give up. */
  inputWidth: 4,
  hasTable: 4,
  width: 4,
  limit: 4,
  /** Words: one less than the number of `slots`, and the tokenizer and combiner to `suppress` with. */
  slotMask: 4,
  pieceValues: 4,
  radix: 4,
  hasFlags: 4,
  /** For each number of bits, the position of the narrowest width that has them. For each shape, its descriptor. */
  classes: 80,
  descriptors: 256,
  inputPieces: 256 * PIECE.size,
  pieces: 256 * PIECE.size,
  stride: 8 * STRIDE_ROWS,
  input: MAX_BYTES,
  /** Its last word is spare, for the end of the run before the first. */
  inputRows: 4 * GROUP_ROWS + 8,
  output: MAX_BYTES,
  values: 8 * GROUP_ROWS,
  slots: 8 * GROUP_ROWS,
  table: 8 * MAX_PLACES,
  end: 0,
};

/** Where the kernels have their data. */
export const INTEGERS = layoutOf(SIZES);

/** Takes `count` rows from `first` on, and adds to the `tally` of its task. It returns -1 if that passes the limit. */
type IntegerKernel = (first: number, count: number, tally: number) => number;

type Bench = KernelInstance<Record<`${IntegerTask}_${IntegerInput}`, IntegerKernel>>;

const scratch = new KernelMemory<Bench['kernels']>(ENCODING_KERNELS);

function stagePacking({ bytes, words, doubles }: Bench, { layout, offset, table, copyTo }: Packing): IntegerInput {
  copyTo(bytes.subarray(INTEGERS.input, INTEGERS.input + MAX_BYTES));
  doubles[INTEGERS.offset / 8] = offset;
  words[INTEGERS.hasTable / 4] = Number(table !== undefined);
  if (table) doubles.set(table, INTEGERS.table / 8);
  if (typeof layout === 'number') {
    words[INTEGERS.inputWidth / 4] = layout;
    return 'bits';
  }
  bytes.set(pieceTable(layout), INTEGERS.inputPieces);
  return layout.combiner === 'flags' ? 'flags' : 'pieces';
}

function perform(bench: Bench, task: IntegerTask, sequence: Integers, initial = 0): number {
  const { kernels, words, doubles } = bench;
  const { count, runs, packing } = sequence;
  if (packing) return kernels[`${task}_${stagePacking(bench, packing)}`](0, count, initial);
  if (runs?.values.kind === 'integers') {
    doubles.set(runs.values.values(), INTEGERS.input / 8);
    words.set(runs.lastRows, INTEGERS.inputRows / 4);
    return kernels[`${task}_runs`](0, count, initial);
  }
  const kernel = kernels[`${task}_window`];
  let tally = initial;
  for (let first = 0; first < count && tally >= 0; first += WINDOW_ROWS) {
    const window = sequence.window(first);
    doubles.set(window, INTEGERS.input / 8);
    tally = kernel(first, window.length, tally);
  }
  return tally;
}

function benchWith(settings: Partial<typeof SIZES>): Bench {
  const bench = scratch.reserve(INTEGERS.end);
  for (const [name, word] of Object.entries(settings)) bench.words[INTEGERS[name as keyof typeof SIZES] / 4] = word;
  return bench;
}

const outputOf = ({ bytes }: Bench, size: number) => bytes.subarray(INTEGERS.output, INTEGERS.output + size);

const valuesOf = ({ doubles }: Bench, count: number) => doubles.slice(INTEGERS.values / 8, INTEGERS.values / 8 + count);

/** The integers end to end, in `width` bits each. They hold until the next kernel runs. */
export function packBits(codes: Integers, width: number): Uint8Array {
  const bench = benchWith({ width });
  const output = outputOf(bench, (padded(codes.count) * width) / 8).fill(0, (codes.count * width) >> 3);
  perform(bench, 'pack', codes);
  return output;
}

/** The integers in the strides and pieces of null suppression. None may be wider than the widest width. */
export function packPieces(codes: Integers, scheme: SuppressedScheme): Uint8Array {
  const { tokenizer, parameters, combiner } = scheme;
  const bench = benchWith({
    pieceValues: 'values' in tokenizer ? tokenizer.values : 0,
    radix: parameters.per === 'value' ? parameters.widths.length : 0,
    hasFlags: Number(combiner === 'flags'),
  });
  const { bytes } = bench;
  for (let bits = 0; bits <= 64; bits++) {
    bytes[INTEGERS.classes + bits] = parameters.widths.findIndex((width) => width >= bits);
  }
  for (const [shape, { descriptor }] of piecesOf(scheme).entries()) bytes[INTEGERS.descriptors + shape] = descriptor;
  bytes.set(pieceTable(scheme), INTEGERS.pieces);
  return outputOf(bench, perform(bench, 'suppress', codes, 4 * Math.ceil(codes.count / STRIDE_ROWS))).slice();
}

/** The last row and the value of each run of packed integers, unless there are more than `limit`. */
export function cutRuns(sequence: Integers, limit: number) {
  const bench = benchWith({ limit });
  const runs = perform(bench, 'cut', sequence);
  if (runs < 0) return undefined;
  return { lastRows: new Int32Array(outputOf(bench, 4 * runs).slice().buffer), values: valuesOf(bench, runs) };
}

/**
 * For each integer from the least to the greatest, whether it occurs, unless more than `limit` do. There must be at
 * most {@link MAX_PLACES}. The marks hold until the next kernel runs.
 */
export function markValues(sequence: Integers, limit: number) {
  const places = sequence.max - sequence.min + 1;
  // Once all are marked, the kernel may as well give up.
  const bench = benchWith({ limit: Math.min(limit, places - 1) });
  bench.doubles[INTEGERS.least / 8] = sequence.min;
  const used = outputOf(bench, places).fill(0);
  const distinct = perform(bench, 'mark', sequence);
  if (distinct >= 0) return { used, distinct };
  return places <= limit ? { used, distinct: places } : undefined;
}

/** The distinct integers in order of arrival, unless there are more than `limit`, and each row's position among them. */
export function numberValues(sequence: Integers, limit: number) {
  const slotMask = -1 >>> Math.clz32(2 * sequence.count - 1);
  const bench = benchWith({ limit, slotMask });
  bench.words.fill(0, INTEGERS.slots / 4, INTEGERS.slots / 4 + slotMask + 1);
  const distinct = perform(bench, 'number', sequence);
  if (distinct < 0) return undefined;
  return {
    values: valuesOf(bench, distinct),
    ids: new Uint16Array(outputOf(bench, 2 * sequence.count).slice().buffer),
  };
}
