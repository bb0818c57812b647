import type { RowList } from '../../../../ir/formats/encoded.ts';
import { ENTRY_NANOS, penaltyOf } from '../../../../ir/formats/penalties.ts';
import { type DecodingSource, type EncodingProposal, numbersAt, type ProposalOptions } from '../encoding.ts';
import { pickedRows, rowAt, rowRange, type Selection } from '../selection.ts';
import { derivedIntegers, type Runs } from '../sequence.ts';

// The combiner that lists row numbers beside values: the ends of runs, or the places of exceptions.

/** What each entry of the list costs beside its size. */
export const PENALTY_BITS_PER_ENTRY = penaltyOf(ENTRY_NANOS);

/** How the rows and their values would be held. */
export function proposeList(
  { lastRows, values }: Runs,
  recur: ProposalOptions<'runs'>['recur'],
): EncodingProposal<RowList> | undefined {
  const runs = lastRows.length;
  const rows = derivedIntegers(runs, lastRows[0], lastRows[runs - 1], (first, out) =>
    out.set(lastRows.subarray(first, first + out.length)),
  );
  const [held, ends] = [recur('values', values), recur('ends', rows)];
  if (!held || !ends) return undefined;
  return {
    cost: held.cost + ends.cost + PENALTY_BITS_PER_ENTRY * runs,
    write: (target) => ({ runs, values: held.write(target), ends: ends.write(target) }),
  };
}

/** Finds each row's run by binary search. All searches step together, so each step reads the ends only once. */
function searchRuns({ runs, ends }: RowList, rows: Selection, source: DecodingSource): Int32Array {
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

/** The entries from the first row's to the last row's, with their own rows; absent if they far outnumber the rows. */
export function entriesAround(
  list: RowList,
  rows: Selection,
  source: DecodingSource,
): [first: number, Float64Array] | undefined {
  const { count } = rows;
  const span = rowAt(rows, count - 1) - rowAt(rows, 0);
  if (count <= 2 || Math.min(span, list.runs) > MAX_WALK * count) return undefined;
  const [first, last] = searchRuns(list, pickedRows(Int32Array.of(0, span), 2, rowAt(rows, 0)), source);
  return [first, numbersAt(source, list.ends, rowRange(first, last - first + 1))];
}

/** For each row, the first entry that is not before it. */
export function entriesAt(list: RowList, rows: Selection, source: DecodingSource): Selection {
  const around = entriesAround(list, rows, source);
  if (!around) return pickedRows(searchRuns(list, rows, source));
  const [firstEntry, ends] = around;
  const entries = new Int32Array(rows.count);
  for (let i = 0, entry = 0; i < entries.length; i++) {
    const row = rowAt(rows, i);
    entry += Number(ends[entry] < row);
    while (ends[entry] < row) entry++;
    entries[i] = entry;
  }
  return pickedRows(entries, rows.count, firstEntry);
}
