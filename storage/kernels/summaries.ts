import { ENCODING_KERNELS } from './binaries/encoding.ts';
import { type KernelInstance, KernelMemory } from './scratch.ts';

/** So many doubles are still in the nearest cache when a kernel reads their copy. */
const SLICE_VALUES = 2048;

/** A byte each, in every segment. HyperLogLog then errs by about 1.04 / √512, or 5%. */
export const SKETCH_REGISTERS = 512;

/** Where the kernels that sum up a slice of doubles have their data. */
export const SUMMARY = {
  /** The least and the greatest value so far. */
  bounds: 0,
  registers: 16,
  values: 1024,
  end: 1024 + 8 * SLICE_VALUES,
};

interface SummaryKernels {
  /** Widens the bounds. It takes eight values at a time, so some copies of a value must follow the last. */
  find_bounds(count: number): number;
  /** Adds the values to the registers of a sketch. */
  sketch_numbers(count: number): number;
}

const scratch = new KernelMemory<SummaryKernels>(ENCODING_KERNELS);

function eachSlice(
  { doubles }: KernelInstance<SummaryKernels>,
  values: Float64Array,
  run: (count: number) => void,
): void {
  for (let first = 0; first < values.length; first += SLICE_VALUES) {
    const slice = values.subarray(first, first + SLICE_VALUES);
    doubles.set(slice, SUMMARY.values / 8);
    run(slice.length);
  }
}

/** The least and the greatest of some numbers, none of which is NaN. */
export function findBounds(values: Float64Array): [min: number, max: number] {
  const bench = scratch.reserve(SUMMARY.end);
  const { kernels, doubles } = bench;
  const at = SUMMARY.bounds / 8;
  doubles[at] = doubles[at + 1] = values[0];
  eachSlice(bench, values, (count) => {
    doubles.fill(values[0], SUMMARY.values / 8 + count, SUMMARY.values / 8 + count + 8);
    kernels.find_bounds(count);
  });
  return [doubles[at], doubles[at + 1]];
}

/** The registers of the sketch of some doubles. */
export function sketchNumbers(lists: Iterable<Float64Array>): Uint8Array {
  const bench = scratch.reserve(SUMMARY.end);
  const registers = bench.bytes.subarray(SUMMARY.registers, SUMMARY.registers + SKETCH_REGISTERS).fill(0);
  for (const values of lists) eachSlice(bench, values, bench.kernels.sketch_numbers);
  return registers.slice();
}
