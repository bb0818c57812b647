import { findChanges } from '../../../kernels/changes.ts';
import { cutRuns } from '../../../kernels/integers.ts';
import { temporary } from '../../../memory/arena.ts';
import { entriesOf } from '../dictionary-entries.ts';
import { type Doubles, type Integers, numbersLike, type Runs, type Sequence } from '../sequence.ts';
import { gather } from './gather.ts';
import { listLimbChanges } from './limbs.ts';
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

/** Lists the rows whose value is another than the next one's, for as long as there is room, and returns how many. */
function listChanges(values: ArrayLike<unknown>, out: Int32Array): number {
  let count = 0;
  for (let row = 0; row + 1 < values.length && count < out.length; row++)
    if (values[row] !== values[row + 1]) out[count++] = row;
  return count;
}

function cutByRow(sequence: Sequence, limit: number): Runs | undefined {
  const ends = temporary(Int32Array, limit);
  const changes =
    sequence.kind === 'wide' ? listLimbChanges(sequence.limbs(), ends) : listChanges(entriesOf(sequence), ends);
  if (changes === limit) return undefined;
  const lastRows = ends.slice(0, changes + 1).fill(sequence.count - 1, changes);
  return { lastRows, values: gather(sequence, lastRows) };
}
