import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { aligned } from '../bytes.ts';
import type { Utf8 } from '../internal/encodings/sequence.ts';
import { ENCODING_KERNELS } from './binaries/encoding.ts';
import { type KernelInstance, KernelMemory } from './scratch.ts';
import type { SortingKernels } from './sorting.ts';
import { SKETCH_REGISTERS } from './summaries.ts';
import type { SymbolKernels } from './symbols.ts';

/** Where the kernels that take a segment's values as strings of bytes have their data. */
export const VALUES = {
  /** For `find_distinct`: its hash table, some hashes, the row in which each distinct value first occurs, and each row's value. */
  slots: 0,
  hashes: 8 * GROUP_ROWS,
  firstRows: 58 * GROUP_ROWS,
  ids: 62 * GROUP_ROWS,
  /** For `sketch_texts`, in the same place. */
  registers: 0,
  /** Sorting, and the kernels for symbols, use the room before `firstRows`. */
  bounds: 64 * GROUP_ROWS,
  bytes: 68 * GROUP_ROWS + 16,
};

/** Values that lie end to end. Without bounds, all are equally long. */
export interface ByteStrings {
  readonly count: number;
  readonly bytes: Uint8Array;
  readonly bounds?: Uint32Array;
}

interface ValueKernels {
  /** Returns how many values are distinct, or -1 if that exceeds the limit. Without a `width`, they have bounds. */
  find_distinct(count: number, width: number, limit: number, slotMask: number): number;
  /** Adds the texts that have at least `shortest` bytes to the registers of a sketch. */
  sketch_texts(count: number, shortest: number): number;
  /** Writes each text's hash to `hashes`. */
  hash_texts(count: number): number;
  /** Whether all the texts are JSON, but for the empty ones. */
  are_json(count: number): number;
  /** Copies the texts of the first `count` of `firstRows` end to end, with their bounds, and returns their size. */
  gather_texts(count: number, bounds: number, out: number): number;
}

export const VALUE_SCRATCH = new KernelMemory<ValueKernels & SortingKernels & SymbolKernels>(ENCODING_KERNELS);

/** Copies a segment's values to the kernels' memory. `extra` is the address of some room behind them. */
export function stageValues(bytes: Uint8Array, bounds: Uint32Array | undefined, extraBytes = 0) {
  const extra = VALUES.bytes + aligned(bytes.length + 16);
  const bench = VALUE_SCRATCH.reserve(extra + extraBytes);
  bench.bytes.set(bytes, VALUES.bytes);
  if (bounds) bench.words.set(bounds, VALUES.bounds / 4);
  return { ...bench, extra };
}

export interface DistinctValues {
  /** The row in which each distinct value first occurs. */
  readonly firstRows: Int32Array;
  /** For each row, the position of its value in `firstRows`. */
  readonly ids: Uint16Array;
}

/** The distinct values in order of arrival, unless there are more than `limit`. */
export function findDistinctBytes(values: ByteStrings, limit: number): DistinctValues | undefined {
  const found = distinctIn(stageValues(values.bytes, values.bounds), values, limit);
  return found && { firstRows: found.firstRows.slice(), ids: found.ids.slice() };
}

/** The same for values that are staged. The result lies in the kernels' memory. */
export function distinctIn(
  { kernels, words }: KernelInstance<ValueKernels>,
  { bytes, bounds, count }: ByteStrings,
  limit: number,
): DistinctValues | undefined {
  const slotMask = -1 >>> Math.clz32(2 * count - 1);
  words.fill(0, VALUES.slots / 4, VALUES.slots / 4 + slotMask + 1);
  const distinct = kernels.find_distinct(count, bounds ? 0 : bytes.length / count, limit, slotMask);
  if (distinct < 0) return undefined;
  return {
    firstRows: words.subarray(VALUES.firstRows / 4, VALUES.firstRows / 4 + distinct),
    ids: new Uint16Array(words.buffer, VALUES.ids, count),
  };
}

/** The registers of the sketch of those texts that have at least `shortest` bytes. */
export function sketchTexts(texts: Utf8, shortest: number): Uint8Array {
  const { kernels, bytes } = stageValues(texts.bytes, texts.bounds);
  const registers = bytes.subarray(VALUES.registers, VALUES.registers + SKETCH_REGISTERS).fill(0);
  kernels.sketch_texts(texts.bounds.length - 1, shortest);
  return registers.slice();
}

/** A hash for each of at most a row group's texts. They hold until the next kernel runs. */
export function hashTexts({ bytes, bounds }: Utf8): Int32Array {
  const { kernels, words } = stageValues(bytes, bounds);
  return words.subarray(VALUES.hashes / 4, VALUES.hashes / 4 + kernels.hash_texts(bounds.length - 1));
}
