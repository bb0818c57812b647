import type { TableSchema } from '../../../ir/catalog.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Datum } from '../../../ir/scalar.ts';
import type { KeyLookup, WantedValues } from '../../../ir/sources/table-source.ts';
import { descriptionOf, isNested } from '../../../ir/types.ts';
import type { Memory } from '../../memory/memory.ts';
import { vectorOf } from '../../vectors/builder.ts';
import type { RowGroup } from '../segment.ts';
import { isLive } from '../segments/live-rows.ts';
import type { GroupIndex } from './group-index.ts';
import { KeyIndex } from './key-index.ts';
import { type IndexedColumns, KeyValues } from './key-values.ts';

interface KeyedTable extends TableSchema {
  readonly memory: Memory;
  readonly groups: readonly RowGroup[];
  readonly rowCount: number;
}

/** A scan is as quick for a table that is smaller, or that has fewer rows for each wanted key. */
const [MIN_ROWS, MIN_ROWS_PER_KEY] = [4096, 64];
const MAX_KEYS = 4096;

/** To index a row costs about as much as to scan it so many times. */
const INDEXING_COST = 8;

/** A table's tail has no more small groups than this. */
const TAIL_GROUPS = 5;

const NONE = new Int32Array(0);

/** The keys, and then the indexes that are on plain columns. A struct's own column holds only its presence. */
export function indexedColumnsOf({ columns, keys, indexes }: TableSchema): readonly IndexedColumns[] {
  if (!indexes) return keys;
  return [
    ...keys,
    ...indexes.filter(
      (index) => !index.expressions && !index.columns.some((at) => isNested(columns[at].shredded ?? columns[at].type)),
    ),
  ];
}

/**
 * Finds the rows that a scan's filters allow, if they give all of some key. A group that is not in the index is scanned.
 * It is added once such scans have cost as much as that does, so a single lookup never waits for a whole index.
 */
export function lookUp(table: KeyedTable, wanted: WantedValues): KeyLookup | undefined {
  if (table.rowCount < MIN_ROWS) return undefined;
  for (const key of indexedColumnsOf(table)) {
    const keys = keysAmong(table, key, wanted);
    if (keys) return lookUpKeys(table, key, keys);
  }
  return undefined;
}

/** The ids of the live rows that may have the wanted values, if the index covers all groups, and finds no more than `most`. */
export function lookUpRowIds(table: KeyedTable, wanted: WantedValues, most: number): number[] | undefined {
  const lookup = lookUp(table, wanted);
  if (!lookup || lookup.rowCount > most) return undefined;
  const rowIds: number[] = [];
  for (const [position, group] of table.groups.entries()) {
    const rows = lookup.rowsIn(position);
    if (!rows) return undefined;
    for (const row of rows) if (isLive(group, row)) rowIds.push(GROUP_ROWS * position + row);
  }
  return rowIds;
}

/** Each combination of the values that are wanted in the key's columns, unless there are too many. */
function keysAmong(
  { columns, rowCount }: KeyedTable,
  key: IndexedColumns,
  wanted: WantedValues,
): Datum[][] | undefined {
  let keys: Datum[][] = [[]];
  for (const column of key.columns) {
    const values = descriptionOf(columns[column].type).comparisonKey ? undefined : wanted(column);
    if (!values || keys.length * values.length > Math.min(MAX_KEYS, rowCount / MIN_ROWS_PER_KEY)) return undefined;
    keys = keys.flatMap((start) => values.map((value) => [...start, value]));
  }
  return keys;
}

function lookUpKeys(table: KeyedTable, key: IndexedColumns, keys: readonly Datum[][]): KeyLookup {
  const [index, values] = [KeyIndex.of(key, table.memory), new KeyValues(table, key)];
  const vectors = key.columns.map((column, i) =>
    vectorOf(
      table.columns[column].type,
      keys.map((each) => each[i]),
    ),
  );
  const wanted = { count: keys.length, vectors };
  const [hashes, ranges] = [values.hashesOf(wanted), values.rangesOf(wanted)];
  const add = (group: RowGroup) => {
    index.prune(table.groups);
    return index.add(group, values);
  };
  // Each write leaves a new small group at the end.
  const partFor = (group: RowGroup, at: number) =>
    index.partFor(group) ?? (group.rows < MIN_ROWS && at >= table.groups.length - TAIL_GROUPS ? add(group) : undefined);
  const picks = table.groups.map((group, at) =>
    values.overlaps(group, ranges) ? rowsWith(hashes, partFor(group, at), group) : NONE,
  );
  let mayAdd = true;
  const rowsIn = (position: number) => {
    const group = table.groups[position];
    if (picks[position] || index.partFor(group)) return picks[position];
    index.scannedRows += group.rows;
    if (mayAdd && index.scannedRows >= INDEXING_COST * group.rows) {
      index.scannedRows -= INDEXING_COST * group.rows;
      add(group);
      mayAdd = group.rows < MIN_ROWS;
    }
    return undefined;
  };
  const rowCount = table.groups.reduce((sum, { rows }, at) => sum + (picks[at]?.length ?? rows), 0);
  return { rowCount, rowsIn };
}

/** The rows that may have one of the hashes, ascending, unless a value repeats so often that a scan is as quick. */
function rowsWith(hashes: Int32Array, part: GroupIndex | undefined, { rows }: RowGroup): Int32Array | undefined {
  if (!part) return undefined;
  const found: number[] = [];
  const limit = hashes.length + rows / MIN_ROWS_PER_KEY;
  part.find(hashes, (row) => found.push(row) <= limit);
  if (found.length > limit) return undefined;
  return found.length === 0 ? NONE : Int32Array.from(new Set(found)).sort();
}
