import type { RunLength } from './encoded.ts';
import { type Encoding, numbersAt, type Source } from './encoding.ts';
import { findRunEnds } from './repeats.ts';
import { pickedRows, rowAt, rowRange, type Selection } from './selection.ts';
import { derivedIntegers, representatives } from './sequence.ts';

/** Every row must be matched to its run, and the end of each run is a branch that is hard to predict. */
const PENALTY_BITS_PER_ROW = 2;
const PENALTY_BITS_PER_RUN = 48;

/** Finds each row's run by binary search. All searches step together, so each step reads the ends only once. */
function searchRuns({ runs, ends }: RunLength, rows: Selection, source: Source): Int32Array {
  const found = new Int32Array(rows.count);
  const probed = new Float64Array(rows.count);
  for (let left = runs; left > 1; left -= left >> 1) {
    const half = left >> 1;
    source.numbers(ends, pickedRows(found, rows.count, half - 1), probed);
    for (let i = 0; i < rows.count; i++) if (probed[i] < rowAt(rows, i)) found[i] += half;
  }
  return found;
}

/** Walking over this many runs for each row is still quicker than searching. */
const MAX_WALK = 16;

/** The run of each row, as a selection from the runs' values. */
function runsOf(encoded: RunLength, rows: Selection, source: Source): Selection {
  const { count } = rows;
  const span = rowAt(rows, count - 1) - rowAt(rows, 0);
  if (count <= 2 || Math.min(span, encoded.runs) > MAX_WALK * count)
    return pickedRows(searchRuns(encoded, rows, source));
  const [firstRun, lastRun] = searchRuns(encoded, pickedRows(Int32Array.of(0, span), 2, rowAt(rows, 0)), source);
  const ends = numbersAt(source, encoded.ends, rowRange(firstRun, lastRun - firstRun + 1));
  const runs = new Int32Array(count);
  for (let i = 0, run = 0; i < count; i++) {
    const row = rowAt(rows, i);
    run += Number(ends[run] < row);
    while (ends[run] < row) run++;
    runs[i] = run;
  }
  return pickedRows(runs, count, firstRun);
}

/** Runs of equal numbers, each stored once. */
export const runLength: Encoding<'rle'> = {
  propose(sequence, recipe, terms) {
    if (sequence.kind === 'texts') return undefined;
    const rowPenalty = PENALTY_BITS_PER_ROW * sequence.count;
    const lastRows = findRunEnds(sequence, (terms.budget - rowPenalty) / PENALTY_BITS_PER_RUN);
    if (!lastRows) return undefined;
    const runs = lastRows.length;
    const endRows = derivedIntegers(runs, lastRows[0], lastRows[runs - 1], () => new Float64Array(lastRows));
    const values = terms.proposePart(representatives(sequence, lastRows), recipe.values);
    const ends = terms.proposePart(endRows, recipe.ends, ['bitpack']);
    if (!values || !ends) return undefined;
    return {
      cost: values.cost + ends.cost + rowPenalty + PENALTY_BITS_PER_RUN * runs,
      write: (target) => ({ kind: 'rle', runs, values: values.write(target), ends: ends.write(target) }),
    };
  },
  format: ({ values, ends }, formatOf) => ({ kind: 'rle', values: formatOf(values), ends: formatOf(ends) }),
  readNumbers: (encoded, rows, out, source) => source.numbers(encoded.values, runsOf(encoded, rows, source), out),
  readBigints: (encoded, rows, out, source) => source.bigints(encoded.values, runsOf(encoded, rows, source), out),
};
