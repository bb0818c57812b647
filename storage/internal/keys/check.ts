import type { UniqueKey } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { formatScalar } from '../../../ir/scalar.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { descriptionOf } from '../../../ir/types.ts';
import { rowsIn } from '../../row-counts.ts';
import { NO_ROW } from '../../vectors/gather.ts';
import { type Rows, scalarAt } from '../../vectors/vector.ts';
import { rowRange } from '../encodings/selection.ts';
import type { RowGroup } from '../segment.ts';
import { isLive } from '../segments/live-rows.ts';
import type { Table } from '../table.ts';
import { findRows, firstOccurrences } from './find.ts';
import { KeyValues } from './key-values.ts';
import { RowHashTable } from './row-hash-table.ts';

/** A bulk check may take this share of the free memory, and in any case about what a row group's vectors take. */
const [BULK_SHARE, MIN_BULK_BYTES] = [1 / 2, 2 ** 23];

/** To look up more rows than this in a group's index takes longer than to hash that group again. */
const MAX_PROBING_ROWS = 12 * GROUP_ROWS;

/** Throws unless each PRIMARY KEY and UNIQUE constraint would hold if the table had these groups too. */
export function* checkKeys(table: Table, added: readonly RowGroup[]): Resumable {
  // Many tables are loaded once and then only read. Should one be written again, the load has paid for its index.
  const isBulk = rowsIn(added) > Math.max(GROUP_ROWS, Math.min(table.rowCount / 2, MAX_PROBING_ROWS));
  for (const key of table.keys) {
    if (isBulk) yield* checkInBulk(table, key, added);
    else
      for (const [at, group] of added.entries())
        yield* checkGroup(table, key, group, [...table.groups, ...added.slice(0, at)]);
  }
}

function* checkGroup(table: Table, key: UniqueKey, group: RowGroup, earlier: readonly RowGroup[]): Resumable {
  const values = new KeyValues(table, key);
  const ranges = values.rangesIn(group);
  const isDistinct = values.provenDistinct(group);
  if (isDistinct && !earlier.some((other) => values.overlaps(other, ranges))) return;
  const keys = values.read(group);
  const firsts = isDistinct ? undefined : yield* firstOccurrences(values, keys, values.hashesOf(keys));
  const rowIds = yield* findRows(table, key, keys, earlier);
  const duplicate = rowIds.findIndex((rowId, row) => rowId !== NO_ROW || (firsts?.[row] ?? row) !== row);
  if (duplicate >= 0) throw duplicateKey(table, key, keys, duplicate);
}

/** Puts the new rows into a hash table of its own. If that would not fit, each pass takes a share of the hashes. */
function* checkInBulk(table: Table, key: UniqueKey, added: readonly RowGroup[]): Resumable {
  const values = new KeyValues(table, key);
  const meets = (group: RowGroup, others: readonly RowGroup[]) => {
    const ranges = values.rangesIn(group);
    return others.some((other) => other !== group && values.overlaps(other, ranges));
  };
  const all = [...table.groups, ...added];
  const doubtful = added.filter((group) => !values.provenDistinct(group) || meets(group, all));
  const rivals = table.groups.filter((group) => meets(group, doubtful));
  const share = BULK_SHARE * table.memory.availableBytes;
  let passes = 1;
  const capacity = () => Math.ceil(rowsIn(doubtful) / passes);
  while (RowHashTable.bytesFor(capacity()) > Math.max(share, MIN_BULK_BYTES)) passes++;
  const reserved = Math.max(0, Math.min(RowHashTable.bytesFor(capacity()), Math.floor(share)));
  table.memory.reserve(reserved);
  try {
    for (let pass = 0; pass < passes; pass++) {
      const seen = new RowHashTable(capacity());
      for (const [at, group] of [...doubtful, ...rivals].entries()) {
        const compare = (row: number, other: number, otherRow: number) => {
          if (!isLive(group, row)) return;
          const keys = values.read(group, rowRange(row, 1));
          if (values.equal(keys, 0, values.read(doubtful[other], rowRange(otherRow, 1)), 0))
            throw duplicateKey(table, key, keys, 0);
        };
        const hashes = values.hashesIn(group);
        for (let row = 0; row < hashes.length; row++) {
          // The low bits choose the slot, so the high ones choose the pass.
          if (hashes[row] === 0 || Math.floor(((hashes[row] >>> 0) / 2 ** 32) * passes) !== pass) continue;
          seen.find(hashes[row], row, compare);
          if (at < doubtful.length) seen.insert(hashes[row], at, row);
        }
        yield 0;
      }
    }
  } finally {
    table.memory.reserve(-reserved);
  }
}

function duplicateKey(table: Table, key: UniqueKey, { vectors }: Rows, row: number): SinterError {
  const columns = key.columns.map((column) => table.columns[column]);
  const shown = columns.map(({ type }, i) => {
    const text = formatScalar(type, scalarAt(vectors[i], row) ?? '');
    return descriptionOf(type).text.notation === 'free' ? excerpt(text) : text;
  });
  const duplicate = `(${columns.map(({ name }) => name).join(', ')}) = (${shown.join(', ')})`;
  const constraint = key.primary ? 'the PRIMARY KEY' : 'a UNIQUE constraint';
  return new SinterError(
    'CONSTRAINT_VIOLATION',
    `duplicate key ${duplicate} violates ${constraint} of "${table.name}"${key.name ? `, "${key.name}"` : ''}`,
  );
}
