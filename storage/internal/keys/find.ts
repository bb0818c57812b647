import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { once } from '../../once.ts';
import { NO_ROW } from '../../vectors/gather.ts';
import type { Rows } from '../../vectors/vector.ts';
import { pickedRows } from '../encodings/selection.ts';
import { isLive } from '../segments/live-rows.ts';
import type { Table } from '../table.ts';
import { GroupIndex } from './group-index.ts';
import { KeyIndex } from './key-index.ts';
import { type IndexedColumns, KeyValues } from './key-values.ts';
import { RowHashTable } from './row-hash-table.ts';

/** A stored row, and a wanted one whose key has the same hash. */
type Candidate = readonly [row: number, wanted: number];

/** So few probes take less time than a pause does. */
const PROBES_PER_PAUSE = 16_384;

/**
 * For each of a write's keys, the id of a live row that has it, or {@link NO_ROW}. Only groups whose ranges overlap
 * the keys' are indexed, so a key that ascends needs no index at all. A group for which the index has no room is read.
 */
export function* findRows(
  table: Table,
  key: IndexedColumns,
  wanted: Rows,
  groups = table.groups,
): Resumable<Float64Array> {
  const values = new KeyValues(table, key);
  const rowIds = new Float64Array(wanted.count).fill(NO_ROW);
  const ranges = values.rangesOf(wanted);
  const index = KeyIndex.of(key, table.memory);
  const hashes = once(() => values.hashesOf(wanted));
  let isPruned = false;
  let work = 0;
  for (const [position, group] of groups.entries()) {
    if (!values.overlaps(group, ranges)) continue;
    let part = index.partFor(group);
    if (!part) {
      if (!isPruned) index.prune(groups);
      isPruned = true;
      part = index.add(group, values);
      work += group.rows;
    }
    const candidates: Candidate[] = [];
    const note = (row: number, at: number) =>
      rowIds[at] !== NO_ROW || !isLive(group, row) || candidates.push([row, at]);
    (part ?? new GroupIndex(values.hashesIn(group))).find(hashes(), note);
    if (candidates.length > 0) {
      candidates.sort((a, b) => a[0] - b[0]);
      const stored = values.read(group, pickedRows(Int32Array.from(candidates, ([row]) => row)));
      for (const [i, [row, at]] of candidates.entries())
        if (values.equal(stored, i, wanted, at)) rowIds[at] = GROUP_ROWS * position + row;
    }
    work += wanted.count;
    if (work < PROBES_PER_PAUSE) continue;
    work = 0;
    yield 0;
  }
  return rowIds;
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
