import type { UniqueKey } from '../../../ir/catalog.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { NO_ROW } from '../../vectors/gather.ts';
import { type Rows, slice } from '../../vectors/vector.ts';
import type { Table } from '../table.ts';
import { changedTwice } from '../writes/merge.ts';
import { findRows, firstOccurrences } from './find.ts';
import { KeyValues } from './key-values.ts';

/** What some proposed rows meet under one key. */
interface Meetings {
  /** The table's row with the same key, or {@link NO_ROW}. */
  readonly rowIds: Float64Array;
  /** The first proposed row with the same key. */
  readonly firsts: Int32Array;
}

/**
 * Takes an upsert's rows in order, and tells which of them go on. With `updates`, all do, each with the id of the row
 * that it meets under the one key. Otherwise a row is dropped if it meets one of the table, or an earlier one that is kept.
 */
export function* resolveConflicts(
  table: Table,
  keys: readonly UniqueKey[],
  proposed: Rows,
  updates: boolean,
): Resumable<{ kept: number[]; rowIds: Float64Array }> {
  const meetings: Meetings[] = [];
  for (const key of keys) meetings.push(yield* meetingsUnder(table, key, proposed));
  const taken = meetings.map(() => new Uint8Array(proposed.count));
  const kept: number[] = [];
  for (let row = 0; row < proposed.count; row++) {
    if ((row + 1) % GROUP_ROWS === 0) yield 0;
    const meetsStored = meetings.some(({ rowIds }) => rowIds[row] !== NO_ROW);
    const meetsNew = !meetsStored && meetings.some(({ firsts }, k) => taken[k][firsts[row]]);
    if (updates && meetsNew) throw changedTwice(table);
    if (!updates && (meetsStored || meetsNew)) continue;
    kept.push(row);
    for (let k = 0; k < meetings.length; k++) taken[k][meetings[k].firsts[row]] = 1;
  }
  return { kept, rowIds: meetings[0]?.rowIds ?? new Float64Array(0) };
}

function* meetingsUnder(table: Table, key: UniqueKey, { count, vectors }: Rows): Resumable<Meetings> {
  const values = new KeyValues(table, key);
  const keys = { count, vectors: key.columns.map((column) => vectors[column]) };
  const [rowIds, hashes] = [new Float64Array(count), new Int32Array(count)];
  for (let start = 0; start < count; start += GROUP_ROWS) {
    const end = Math.min(count, start + GROUP_ROWS);
    const part = { count: end - start, vectors: keys.vectors.map((vector) => slice(vector, start, end)) };
    hashes.set(values.hashesOf(part), start);
    rowIds.set(yield* findRows(table, key, part), start);
    yield 0;
  }
  return { rowIds, firsts: yield* firstOccurrences(values, keys, hashes) };
}
