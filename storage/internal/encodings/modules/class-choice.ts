import {
  CLASS_STRIDE_ROWS,
  HEADER,
  MAX_CLASSED_WIDTH,
  MAX_LISTED_CLASSES,
  MAX_LISTED_WIDTH,
  STRIDE_ENTRY,
} from '../../../../ir/formats/frequency-classes.ts';
import { CLASS_NANOS, penaltyOf } from '../../../../ir/formats/penalties.ts';
import { temporary } from '../../../memory/arena.ts';
import { type Integers, WINDOW_ROWS } from '../sequence.ts';
import { widthOf } from './bit-fields.ts';

/** The parameters of frequency partitioning. */
export interface Classes {
  /** The sorted values of each class but the last. Each has a power of two of them. */
  readonly dictionaries: readonly Uint16Array[];
  /** Of the last class's values. */
  readonly least: number;
  readonly greatest: number;
  /** The size in bits, and the penalty for the classes beyond two. */
  readonly cost: number;
}

const VALUES = 2 ** MAX_CLASSED_WIDTH;

/** `rows` is all zero between calls, since clearing it whole would take longer than counting a sample. */
let tallies: { readonly rows: Uint32Array; readonly seen: Uint16Array; readonly keys: Float64Array } | undefined;

/**
 * For each distinct value, the number of its rows times `VALUES`, plus the value. Absent if no code could stay within the
 * budget: one that is shorter than `n` bits on average needs two rows to be equal with a chance of more than 2^-n.
 */
function tally(sequence: Integers, budget: number): Float64Array | undefined {
  tallies ??= { rows: new Uint32Array(VALUES), seen: new Uint16Array(VALUES + 1), keys: new Float64Array(VALUES) };
  const [{ rows, seen, keys }, { count }] = [tallies, sequence];
  let distinct = 0;
  for (let first = 0; first < count; first += WINDOW_ROWS)
    distinct = countRows(sequence.window(first), rows, seen, distinct);
  const equalPairs = takeKeys(seen.subarray(0, distinct), rows, keys);
  const isHopeless = 2 * equalPairs < count * (count - 1) * 2 ** (-budget / count);
  return isHopeless ? undefined : keys.subarray(0, distinct);
}

/** Makes the keys of some values, and clears their rows. Returns how many pairs of rows are equal. */
function takeKeys(values: Uint16Array, rows: Uint32Array, keys: Float64Array): number {
  let equalPairs = 0;
  for (let i = 0; i < values.length; i++) {
    keys[i] = rows[values[i]];
    equalPairs += (keys[i] * (keys[i] - 1)) / 2;
    keys[i] = keys[i] * VALUES + values[i];
    rows[values[i]] = 0;
  }
  return equalPairs;
}

/** Adds to the rows of each value, and to the `distinct` values that have been seen. Returns how many those now are. */
function countRows(values: Float64Array, rows: Uint32Array, seen: Uint16Array, distinct: number): number {
  let size = distinct;
  for (let i = 0; i < values.length; i++) {
    const value = values[i] | 0;
    seen[size] = value;
    size += (rows[value]++ - 1) >>> 31;
  }
  return size;
}

/** The keys of the values that have several rows, in descending order. */
function repeatedIn(keys: Float64Array): Float64Array {
  const repeated = temporary(Float64Array, keys.length);
  let count = 0;
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 2 * VALUES) repeated[count++] = keys[i];
  return repeated.subarray(0, count).sort().reverse();
}

/** The widths of the classes that cost least, given the rows that the `n` commonest values have between them. */
function cheapestWidths(covered: Float64Array, count: number, lastWidth: number) {
  let best = { widths: [] as number[], cost: Infinity };
  function extend(widths: number[], taken: number, spent: number): void {
    const left = count - covered[taken];
    if (spent + left * lastWidth < best.cost) best = { widths, cost: spent + left * lastWidth };
    if (widths.length === MAX_LISTED_CLASSES) return;
    const marking = left * (1 + (widths.length > 0 ? penaltyOf(CLASS_NANOS) : 0));
    for (let width = widths.at(-1) ?? 0; width <= MAX_LISTED_WIDTH && taken + 2 ** width < covered.length; width++) {
      const rows = covered[taken + 2 ** width] - covered[taken];
      const cost = spent + marking + rows * width + 2 ** width * MAX_CLASSED_WIDTH;
      if (cost < best.cost) extend([...widths, width], taken + 2 ** width, cost);
    }
  }
  extend([], 0, 8 * (HEADER.size + STRIDE_ENTRY.size * Math.ceil(count / CLASS_STRIDE_ROWS)));
  return best;
}

/** Splits integers of up to 16 bits into classes by how often they occur, unless that cannot beat the budget. */
export function chooseClasses(sequence: Integers, budget: number): Classes | undefined {
  const keys = tally(sequence, budget);
  if (!keys) return undefined;
  // An entry of a dictionary is no shorter than a value of the last class, so one that serves a single row saves nothing.
  const repeated = repeatedIn(keys);
  const covered = temporary(Float64Array, repeated.length + 1);
  sumRows(repeated, covered);
  const { widths, cost } = cheapestWidths(covered, sequence.count, widthOf(sequence.max));
  let taken = 0;
  const dictionaries = widths.map((width) => {
    taken += 2 ** width;
    return Uint16Array.from(repeated.subarray(taken - 2 ** width, taken), (key) => key % VALUES).sort();
  });
  const rarestListed = taken > 0 ? repeated[taken - 1] : Infinity;
  const [least, greatest] = boundsBelow(keys, rarestListed, sequence.min, sequence.max);
  return { dictionaries, least, greatest, cost };
}

function sumRows(keys: Float64Array, sums: Float64Array): void {
  for (let i = 0; i < keys.length; i++) sums[i + 1] = sums[i] + Math.floor(keys[i] / VALUES);
}

/** The least and the greatest value of the keys below a limit. */
function boundsBelow(keys: Float64Array, limit: number, min: number, max: number): [number, number] {
  let [least, greatest] = [max | 0, min | 0];
  for (let i = 0; i < keys.length; i++) {
    if (keys[i] >= limit) continue;
    least = Math.min(least, keys[i] & (VALUES - 1));
    greatest = Math.max(greatest, keys[i] & (VALUES - 1));
  }
  return [least, greatest];
}
