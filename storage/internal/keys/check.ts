import type { UniqueKey } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { formatScalar, type Scalar } from '../../../ir/scalar.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { descriptionOf } from '../../../ir/types.ts';
import type { RowGroup } from '../segment.ts';
import { isLive } from '../segments/reader.ts';
import type { Table } from '../table.ts';
import { UniqueKeyIndex } from './key-index.ts';
import { KeyValues } from './key-values.ts';

const indexes = new WeakMap<UniqueKey, UniqueKeyIndex>();

/** Throws unless each PRIMARY KEY and UNIQUE constraint would hold if the table had these groups. */
export function* checkKeys(table: Table, groups: readonly RowGroup[]): Resumable {
  const firstNew = groups.findIndex((group, i) => group !== table.groups[i]);
  if (firstNew < 0) return;
  const newRows = groups.slice(firstNew).reduce((sum, group) => sum + group.rows, 0);
  const isBulk = newRows > Math.max(GROUP_ROWS, table.rowCount / 2);
  for (const key of table.keys) {
    const index = indexes.get(key) ?? new UniqueKeyIndex();
    // Many tables are loaded once and then only read. Should one be written again, the load has paid for a new index.
    if (isBulk) indexes.delete(key);
    else indexes.set(key, index);
    index.keepOnly(groups.slice(0, firstNew));
    for (let i = firstNew; i < groups.length; i++) yield* checkGroup(table, key, index, groups[i], groups.slice(0, i));
  }
}

/**
 * Only groups whose ranges overlap are indexed, so a key that ascends needs no index at all. The index outlives a
 * cancelled write, so the steps end where each group in it is whole.
 */
function* checkGroup(
  table: Table,
  key: UniqueKey,
  index: UniqueKeyIndex,
  group: RowGroup,
  earlier: RowGroup[],
): Resumable {
  const values = new KeyValues(table, key);
  const rivals = earlier.filter((other) => !values.provenDisjoint(group, other));
  if (rivals.length === 0 && values.provenDistinct(group)) return;
  for (const rival of rivals.filter((other) => !index.has(other))) {
    index.begin(rival);
    values.forEachHash(rival, (hash, row) => index.insert(hash, row));
    yield 0;
  }
  const compare = (row: number, other: RowGroup, otherRow: number): void => {
    if (!isLive(other, otherRow)) return;
    const scalars = values.at(group, row);
    if (values.equal(scalars, values.at(other, otherRow))) throw duplicateKey(table, key, scalars);
  };
  index.begin(group);
  values.forEachHash(group, (hash, row) => index.insert(hash, row, compare));
  yield 0;
}

function duplicateKey(table: Table, key: UniqueKey, scalars: readonly Scalar[]): SinterError {
  const columns = key.columns.map((column) => table.columns[column]);
  const shown = columns.map(({ type }, i) => {
    const text = formatScalar(type, scalars[i] ?? '');
    return descriptionOf(type).text.notation === 'free' ? excerpt(text) : text;
  });
  const duplicate = `(${columns.map(({ name }) => name).join(', ')}) = (${shown.join(', ')})`;
  const constraint = key.primary ? 'the PRIMARY KEY' : 'a UNIQUE constraint';
  return new SinterError(
    'CONSTRAINT_VIOLATION',
    `duplicate key ${duplicate} violates ${constraint} of "${table.name}"`,
  );
}
