import { GROUP_ROWS } from '../encodings/encoded.ts';
import { type NumberStream, WINDOW_ROWS } from '../encodings/sequence.ts';
import { KERNELS } from './binary.ts';

/** Where the kernel has its data: the value before a window and then the window, and the runs that it has found. */
export const CHANGES = {
  window: 0,
  lastRows: 2 ** 14,
  values: 2 ** 14 + 4 * GROUP_ROWS,
  end: 2 ** 14 + 12 * GROUP_ROWS,
};

/** Appends the runs that end before each of `count` rows from `first` on, and returns the number of runs so far. */
type Kernel = (first: number, count: number, runs: number) => number;

/** The kernel has a small memory of its own, so that encoding works the same whatever state a database is in. */
function instantiate() {
  const pages = Math.ceil(CHANGES.end / 2 ** 16);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const binary = Uint8Array.from(atob(KERNELS), (byte) => byte.charCodeAt(0));
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } });
  return {
    kernel: exports.find_changes as Kernel,
    window: new Float64Array(memory.buffer, CHANGES.window, WINDOW_ROWS + 1),
    lastRows: new Int32Array(memory.buffer, CHANGES.lastRows, GROUP_ROWS),
    values: new Float64Array(memory.buffer, CHANGES.values, GROUP_ROWS),
  };
}

let instance: ReturnType<typeof instantiate> | undefined;

/** The SIMD encoder for runs: the last row and the value of each, unless there are more than `limit`. */
export function findChanges(sequence: NumberStream & { readonly count: number }, limit: number) {
  instance ??= instantiate();
  const { kernel, window, lastRows, values } = instance;
  let runs = 0;
  for (let first = 0; first < sequence.count; first += WINDOW_ROWS) {
    const taken = sequence.window(first);
    window.set(taken, 1);
    if (first === 0) window.copyWithin(0, 1, 2);
    runs = kernel(first, taken.length, runs);
    if (runs >= limit) return undefined;
    window.copyWithin(0, taken.length, taken.length + 1);
  }
  lastRows[runs] = sequence.count - 1;
  values.set(window.subarray(0, 1), runs);
  return { lastRows: lastRows.slice(0, runs + 1), values: values.slice(0, runs + 1) };
}
