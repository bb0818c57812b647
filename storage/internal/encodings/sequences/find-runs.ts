import { findChanges } from '../../../kernels/changes.ts';
import { cutRuns } from '../../../kernels/integers.ts';
import { entriesOf } from '../dictionary-entries.ts';
import { type Doubles, type Integers, numbersLike, type Runs, type Sequence } from '../sequence.ts';
import { gather } from './gather.ts';
import { compareRows } from './limbs.ts';
import { fromCoding } from './structured.ts';

const knownRuns = new WeakMap<Sequence, Runs>();

/** The tokenizer for runs: cuts a sequence where its value changes, unless that makes more than `limit` pieces. */
export function findRuns(sequence: Sequence, limit: number): Runs | undefined {
  const runs = sequence.runs ?? knownRuns.get(sequence) ?? cut(sequence, Math.floor(Math.min(limit, sequence.count)));
  if (runs) knownRuns.set(sequence, runs);
  return runs && runs.lastRows.length <= limit ? runs : undefined;
}

function cut(sequence: Sequence, limit: number): Runs | undefined {
  if (limit < 1) return undefined;
  if (sequence.kind === 'integers' && sequence.packing) return cutNumbers(sequence, limit);
  if (sequence.coding) {
    const { entries, codes } = sequence.coding;
    const runs = findRuns(codes, limit);
    return runs?.values.kind === 'integers'
      ? { ...runs, values: fromCoding({ entries, codes: runs.values }) }
      : undefined;
  }
  return sequence.kind === 'integers' || sequence.kind === 'doubles'
    ? cutNumbers(sequence, limit)
    : cutByRow(sequence, limit);
}

function cutNumbers(sequence: Integers | Doubles, limit: number): Runs | undefined {
  const changes =
    sequence.kind === 'integers' && sequence.packing ? cutRuns(sequence, limit) : findChanges(sequence, limit);
  return changes && { lastRows: changes.lastRows, values: numbersLike(sequence, changes.values) };
}

/** Tells whether a row's value is another than the next one's. */
function differenceTest(sequence: Sequence): (row: number) => boolean {
  if (sequence.kind === 'wide') {
    const limbs = sequence.limbs();
    return (row) => compareRows(limbs, row, row + 1) !== 0;
  }
  const values = entriesOf(sequence);
  return (row) => values[row] !== values[row + 1];
}

function cutByRow(sequence: Sequence, limit: number): Runs | undefined {
  const differs = differenceTest(sequence);
  const ends: number[] = [];
  for (let row = 0; row < sequence.count; row++) {
    if ((row + 1 === sequence.count || differs(row)) && ends.push(row) > limit) return undefined;
  }
  const lastRows = Int32Array.from(ends);
  return { lastRows, values: gather(sequence, lastRows) };
}
