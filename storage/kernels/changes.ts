import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { type NumberStream, WINDOW_ROWS } from '../internal/encodings/sequence.ts';
import { ENCODING_KERNELS } from './binaries/encoding.ts';
import { KernelMemory } from './scratch.ts';

/** Where the kernel has its data: the value before a window and then the window, and the runs that it has found. */
export const CHANGES = {
  window: 0,
  lastRows: 2 ** 14,
  values: 2 ** 14 + 4 * GROUP_ROWS,
  end: 2 ** 14 + 12 * GROUP_ROWS,
};

const scratch = new KernelMemory<{
  /** Appends the runs that end before each of `count` rows from `first` on, and returns the number of runs so far. */
  find_changes(first: number, count: number, runs: number): number;
}>(ENCODING_KERNELS);

/** The SIMD encoder for runs: the last row and the value of each, unless there are more than `limit`. */
export function findChanges(sequence: NumberStream & { readonly count: number }, limit: number) {
  const { kernels, words, doubles } = scratch.reserve(CHANGES.end);
  const window = doubles.subarray(CHANGES.window / 8);
  const [lastRows, values] = [words.subarray(CHANGES.lastRows / 4), doubles.subarray(CHANGES.values / 8)];
  let runs = 0;
  for (let first = 0; first < sequence.count; first += WINDOW_ROWS) {
    const taken = sequence.window(first);
    window.set(taken, 1);
    if (first === 0) window.copyWithin(0, 1, 2);
    runs = kernels.find_changes(first, taken.length, runs);
    if (runs >= limit) return undefined;
    window.copyWithin(0, taken.length, taken.length + 1);
  }
  lastRows[runs] = sequence.count - 1;
  values.set(window.subarray(0, 1), runs);
  return { lastRows: lastRows.slice(0, runs + 1), values: values.slice(0, runs + 1) };
}
