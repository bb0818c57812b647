import type { UniqueKey } from '../../../ir/catalog.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { once } from '../../once.ts';
import { NO_ROW } from '../../vectors/gather.ts';
import type { Rows } from '../../vectors/vector.ts';
import { pickedRows } from '../encodings/selection.ts';
import type { RowGroup } from '../segment.ts';
import { isLive } from '../segments/reader.ts';
import type { Table } from '../table.ts';
import { KeyIndex } from './key-index.ts';
import { KeyValues } from './key-values.ts';
import { RowHashTable } from './row-hash-table.ts';

/** A stored row, and a wanted one whose key has the same hash. */
type Candidate = readonly [row: number, wanted: number];

/**
 * For each of a write's keys, the id of the live row that has it, or {@link NO_ROW}. Only groups whose ranges overlap
 * the keys' are indexed, so a key that ascends needs no index at all. A group for which the index has no room is read.
 */
export function* findRows(table: Table, key: UniqueKey, wanted: Rows, groups = table.groups): Resumable<Float64Array> {
  const values = new KeyValues(table, key);
  const rowIds = new Float64Array(wanted.count).fill(NO_ROW);
  const ranges = values.rangesOf(wanted);
  const rivals = groups.filter((group) => values.overlaps(group, ranges));
  if (rivals.length === 0) return rowIds;

  const index = KeyIndex.of(key, table.memory);
  index.prune(groups);
  index.makeRoom(rivals);
  for (const group of rivals) if (!index.serialOf(group) && index.add(group, values)) yield 0;
  const hashes = values.hashesOf(wanted);
  const bySerial = new Map<number | undefined, Candidate[]>(rivals.map((group) => [index.serialOf(group), []]));
  bySerial.delete(undefined);
  index.find(hashes, (at, serial, row) => bySerial.get(serial)?.push([row, at]));

  const byHash = once(() => tableOf(hashes));
  const positions = new Map(groups.map((group, position) => [group, position]));
  for (const group of rivals) {
    let candidates = bySerial.get(index.serialOf(group));
    if (!candidates) candidates = candidatesByReading(group, values, byHash());
    else if (candidates.length === 0) continue;
    const live = candidates.filter(([row]) => isLive(group, row)).sort((a, b) => a[0] - b[0]);
    const stored = values.read(group, pickedRows(Int32Array.from(live, ([row]) => row)));
    const first = GROUP_ROWS * (positions.get(group) ?? 0);
    for (const [i, [row, at]] of live.entries()) if (values.equal(stored, i, wanted, at)) rowIds[at] = first + row;
    yield 0;
  }
  return rowIds;
}

function tableOf(hashes: Int32Array): RowHashTable {
  const table = new RowHashTable(hashes.length);
  for (let at = 0; at < hashes.length; at++) if (hashes[at] !== 0) table.insert(hashes[at], 0, at);
  return table;
}

function candidatesByReading(group: RowGroup, values: KeyValues, wanted: RowHashTable): Candidate[] {
  const candidates: Candidate[] = [];
  const note = (row: number, _: number, at: number) => candidates.push([row, at]);
  const hashes = values.hashesIn(group);
  for (let row = 0; row < hashes.length; row++) if (hashes[row] !== 0) wanted.find(hashes[row], row, note);
  return candidates;
}

/** For each of some keys, the first row that has an equal one. That is the row itself if its key has a NULL. */
export function* firstOccurrences(values: KeyValues, keys: Rows, hashes: Int32Array): Resumable<Int32Array> {
  const firsts = new Int32Array(keys.count);
  const seen = new RowHashTable(keys.count);
  const compare = (row: number, _: number, earlier: number) => {
    if (values.equal(keys, row, keys, earlier)) firsts[row] = earlier;
  };
  for (let row = 0; row < keys.count; row++) {
    firsts[row] = row;
    if (hashes[row] !== 0) seen.find(hashes[row], row, compare);
    if (hashes[row] !== 0 && firsts[row] === row) seen.insert(hashes[row], 0, row);
    if ((row + 1) % GROUP_ROWS === 0) yield 0;
  }
  return firsts;
}
