import { indexOfName } from '../../../ir/catalog.ts';
import type { ForeignKey } from '../../../ir/constraints.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import { columnsIn } from '../../../ir/expressions/traverse.ts';
import { withExactRounding } from '../../../ir/functions/quotients/exact-rounding.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { isInteger } from '../../../ir/functions/typing/type-classes.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { isShredded } from '../../../ir/shredding.ts';
import type { Assertion } from '../../../ir/statement.ts';
import { sameType } from '../../../ir/types.ts';
import { findRows } from '../../../storage/internal/keys/find.ts';
import { liveSelection } from '../../../storage/internal/segments/live-rows.ts';
import { readVector } from '../../../storage/internal/segments/reader.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { NO_ROW, takeRows } from '../../../storage/vectors/gather.ts';
import { scalarReader } from '../../../storage/vectors/vector.ts';

// A query takes longer to plan than a few rows take to check. Each of these tells whether it has proven that the rows
// meet a constraint. If not, the query decides, and names the row.

const [MAX_EVALUATED_ROWS, MAX_PROBING_ROWS] = [256, 4096];

/** For an assertion that only filters the rows. */
export function passesFilter(rows: Table, { query }: Assertion): boolean {
  const filter = query.plan.kind === 'limit' ? query.plan.input : undefined;
  if (rows.rowCount > MAX_EVALUATED_ROWS || isShredded(rows) || filter?.kind !== 'filter') return false;
  if (filter.input.kind !== 'scan') return false;
  const [condition, wanted] = [withExactRounding(filter.condition), columnsIn([filter.condition])];
  const read = filter.input.columns.filter(({ column }) => wanted.has(column));
  for (const group of rows.groups) {
    const live = liveSelection(group);
    const readers = new Map(
      read.map(({ column, index }) => [column, scalarReader(readVector(group.segments[index], column.type, live))]),
    );
    for (let row = 0; row < live.count; row++)
      if (evaluate(condition, (column) => readers.get(column)?.(row) ?? null)) return false;
  }
  return true;
}

/** Looks the rows' keys up in the parent's index. */
export function* hasParents(rows: Table, foreignKey: ForeignKey, parent: Table): Resumable<boolean> {
  const referenced = foreignKey.referenced.map((name) => indexOfName(parent.columns, name));
  const key = parent.keys.find(
    ({ columns }) => columns.length === referenced.length && columns.every((at) => referenced.includes(at)),
  );
  if (!key || rows.rowCount > MAX_PROBING_ROWS || (foreignKey.isFull && referenced.length > 1)) return false;
  const positions = key.columns.map((at) => foreignKey.columns[referenced.indexOf(at)]);
  const isAlike = positions.every((position, i) => {
    const [own, other] = [rows.columns[position], parent.columns[key.columns[i]]].map(({ type }) => valueType(type));
    return sameType(own, other) || (isInteger(own) && isInteger(other));
  });
  if (!isAlike) return false;
  for (const group of rows.groups) {
    const live = liveSelection(group);
    const all = positions.map((position) => readVector(group.segments[position], rows.columns[position].type, live));
    const pointing = Array.from({ length: live.count }, (_, row) => row).filter(
      (row) => !all.some(({ nulls }) => nulls?.[row]),
    );
    const wanted = { count: pointing.length, vectors: all.map((vector) => takeRows(vector, pointing)) };
    if (wanted.count > 0 && (yield* findRows(parent, key, wanted)).includes(NO_ROW)) return false;
  }
  return true;
}
