import { expected, internalError } from '../../../../ir/errors.ts';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { bytesIn } from '../../../bytes.ts';
import { MAX_PLACES, markValues, numberValues } from '../../../kernels/integers.ts';
import { sortDistinct, sortRows, translated } from '../../../kernels/sorting.ts';
import { type ByteStrings, type DistinctValues, findDistinctBytes } from '../../../kernels/values.ts';
import { ArenaCache } from '../../../memory/arena.ts';
import { type Coding, codesOf, type Integers, integersOf, type Runs, type Sequence } from '../sequence.ts';
import { findRuns } from './find-runs.ts';
import { gather, sampleOf } from './gather.ts';
import { fromRuns, shift, translate } from './structured.ts';

/** Up to this many integers for each row, a table with a place for each is quicker than hashing. */
const MAX_SPREAD = MAX_PLACES / GROUP_ROWS;

/** From this length on, finding runs first and looking up each once is quicker than looking up every row. */
const MIN_RUN_ROWS = 3;

const knownCodings = new ArenaCache<Sequence, Coding>();
const knownIds = new WeakMap<Sequence, Uint16Array>();

/** Notes that rows with equal ids have equal values, as with the codes of any dictionary. Only one of them is then hashed. */
export function withIds(sequence: Sequence, ids: Uint16Array): Sequence {
  knownIds.set(sequence, ids);
  return sequence;
}

/** The parameters of a dictionary: the distinct values, unless there are more than `limit`, and each row's code. */
export function findCoding(sequence: Sequence, limit: number): Coding | undefined {
  if (limit < 1 || (sequence.kind === 'doubles' && sequence.fragile)) return undefined;
  const coding = knownCoding(sequence) ?? code(sequence, Math.floor(Math.min(limit, sequence.count)));
  if (coding) knownCodings.set(sequence, coding);
  return coding && coding.entries.count <= limit ? coding : undefined;
}

/** The coding, if the sequence came with one or has been asked for it. */
export const knownCoding = (sequence: Sequence): Coding | undefined => sequence.coding ?? knownCodings.get(sequence);

/** The coding for positions in a sorted list, without the entries that no row uses. */
export function usedOnly(positions: Sequence, entriesAt: (positions: Int32Array) => Sequence): Coding {
  const { entries, codes } = expected(findCoding(positions, Infinity), 'coding');
  if (entries.kind !== 'integers') throw internalError('positions must be integers');
  return { entries: entriesAt(new Int32Array(entries.values())), codes };
}

function code(sequence: Sequence, limit: number): Coding | undefined {
  const isDense = sequence.kind === 'integers' && sequence.max - sequence.min < MAX_SPREAD * sequence.count;
  if (isDense && !sequence.runs) return codeByPlace(sequence, limit);
  const ids = knownIds.get(sequence);
  if (ids) return codeByIds(sequence, ids, limit);
  const runs = sequence.runs ?? longRuns(sequence);
  if (!runs) return sequence.kind === 'integers' ? codeScattered(sequence, limit) : codeByHash(sequence, limit);
  const coding = findCoding(runs.values, limit);
  return coding && { ...coding, codes: fromRuns({ ...runs, values: coding.codes }) };
}

function longRuns(sequence: Sequence): Runs | undefined {
  const runsIn = (some: Sequence) => findRuns(some, some.count / MIN_RUN_ROWS);
  return sequence.kind !== 'texts' && runsIn(sampleOf(sequence)) ? runsIn(sequence) : undefined;
}

function codeByPlace(sequence: Integers, limit: number): Coding | undefined {
  const marks = markValues(sequence, limit);
  if (!marks) return undefined;
  const [{ used, distinct }, { min }] = [marks, sequence];
  const entries = new Float64Array(distinct);
  const codeAt = new Uint16Array(used.length);
  for (let place = 0, next = 0; place < used.length; next += used[place++]) {
    codeAt[place] = next;
    entries[next] = min + place;
  }
  const hasGaps = distinct < used.length;
  return {
    entries: integersOf(entries),
    codes: hasGaps ? translate(sequence, codeAt, min, [0, distinct - 1]) : shift(sequence, -min),
  };
}

function codeByIds(sequence: Sequence, ids: Uint16Array, limit: number): Coding | undefined {
  let largest = 0;
  for (let row = 0; row < ids.length; row++) largest |= ids[row];
  const rowOfId = new Int32Array(largest + 1).fill(-1);
  for (let row = 0; row < ids.length; row++) rowOfId[ids[row]] = row;
  const rows = rowOfId.filter((row) => row >= 0);
  const coding = findCoding(gather(sequence, rows), limit);
  if (!coding) return undefined;
  const [codes, codeById] = [coding.codes.values(), new Uint16Array(largest + 1)];
  for (let i = 0; i < rows.length; i++) codeById[ids[rows[i]]] = codes[i];
  return { entries: coding.entries, codes: codesOf(translated(ids.slice(), codeById), coding.entries.count) };
}

function codeScattered(sequence: Integers, limit: number): Coding | undefined {
  const arrivals = numberValues(sequence, limit);
  if (!arrivals) return undefined;
  const { values, ids } = arrivals;
  const order = sortedRows(
    integersOf(values),
    new Int32Array(values.length).map((_, id) => id),
  );
  const [entries, codeById] = [new Float64Array(order.length), new Uint16Array(order.length)];
  for (let code = 0; code < order.length; code++) {
    entries[code] = values[order[code]];
    codeById[order[code]] = code;
  }
  const codes = translate(codesOf(ids, entries.length), codeById, 0, [0, entries.length - 1]);
  return { entries: integersOf(entries), codes };
}

function codeByHash(sequence: Sequence, limit: number): Coding | undefined {
  const sorted = sortDistinct(byteStringsOf(sequence), orderOf(sequence), limit);
  if (!sorted) return undefined;
  const { firstRows, codes, texts } = sorted;
  const count = firstRows.length;
  return {
    entries: texts ? { kind: 'texts', count, ...texts } : gather(sequence, firstRows),
    codes: codesOf(codes, count),
  };
}

/** The distinct values in order of arrival, unless there are more than `limit`. */
export const findDistinct = (sequence: Sequence, limit: number): DistinctValues | undefined =>
  findDistinctBytes(byteStringsOf(sequence), Math.floor(limit));

/** Sorts some rows of a sequence into a dictionary's order, in place. */
export const sortedRows = (sequence: Sequence, rows: Int32Array): Int32Array =>
  sortRows(byteStringsOf(sequence), orderOf(sequence), rows);

/** Safe integers sort as the doubles that they are. */
const orderOf = ({ kind }: Sequence) => (kind === 'integers' ? 'doubles' : kind);

function byteStringsOf(sequence: Sequence): ByteStrings {
  if (sequence.kind === 'texts') return sequence;
  const array = sequence.kind === 'wide' ? sequence.limbs().words : sequence.values();
  return { count: sequence.count, bytes: bytesIn(array) };
}
