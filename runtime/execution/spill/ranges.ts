import { caseOf, compare, exactLiteral, FALSE, isNull, literal, not, or, ref } from '../../../ir/expressions/build.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { scanOf } from '../../../ir/plans/build.ts';
import { compareInOrder } from '../../../ir/plans/ordering.ts';
import type { Ordering } from '../../../ir/plans/plan.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import { BIGINT, INTEGER } from '../../../ir/types.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Spiller } from './piece.ts';

/** A sort key that is a column of a table. */
export interface ColumnOrder extends Ordering {
  readonly index: number;
}

/** A place in the sorted order: the keys of a row, and its position before sorting. */
interface SortPosition {
  readonly keys: readonly Scalar[];
  readonly position: number;
}

/** How a temporary table is to be cut. */
interface Ranges {
  readonly order: readonly ColumnOrder[];
  readonly parts: number;
  /** Rows with equal keys count as ordered by position, so a sort stays stable and no key is too common. */
  readonly splitsTies: boolean;
}

/** Cuts the sorted order of a temporary table into ranges of about equal size, at bounds from the table's sample. */
export function partitionByRange(
  spiller: Spiller,
  table: Table,
  columns: readonly Column[],
  { order, parts, splitsTies }: Ranges,
): Promise<Table[]> {
  const rowId = splitsTies ? { name: 'row_id', type: BIGINT } : undefined;
  const sample = sampleOf(table, order);
  const follows = ({ keys, position }: SortPosition): Expr =>
    caseOf(
      order.map((key, at) => unlessTied(ref(columns[key.index]), keys[at], key)),
      rowId ? compare('>', ref(rowId), literal(BIGINT, BigInt(rowIdAt(table, position)), true)) : FALSE,
    );
  const search = (low: number, high: number): Expr => {
    if (low === high) return exactLiteral(INTEGER, low);
    const middle = (low + high) >>> 1;
    const bound = sample[Math.floor(((middle + 1) * (sample.length - 1)) / parts)];
    return caseOf([[follows(bound), search(middle + 1, high)]], search(low, middle));
  };
  const plan = { ...scanOf(table, columns), rowId };
  return spiller.partition({ plan, columns }, { parts, partition: search(0, parts - 1) });
}

/** Whether a key differs from a bound, and if so whether it sorts after. Bounds are parameters, so code serves again. */
function unlessTied(key: Expr, value: Scalar, { descending, nullsFirst }: Ordering): [differs: Expr, follows: Expr] {
  if (value === null) return [not(isNull(key)), nullsFirst ? not(isNull(key)) : FALSE];
  const bound = literal(key.type, value, true);
  const follows = compare(descending ? '<' : '>', key, bound);
  return [not(compare('same', key, bound)), nullsFirst ? follows : or([isNull(key), follows])];
}

/** A temporary table has no deleted rows, but its groups may be short. */
function rowIdAt({ groups }: Table, position: number): number {
  let [group, row] = [0, position];
  while (row >= groups[group].rows) row -= groups[group++].rows;
  return group * GROUP_ROWS + row;
}

/** Without keys, this many evenly spaced positions make the sample. */
const POSITIONS = 512;

/** The sample, sorted. It has a row from each of some equal strata, whose starts are near enough to the rows' positions. */
function sampleOf(table: Table, order: readonly ColumnOrder[]): SortPosition[] {
  const columns = order.map(({ index }) => table.estimates(index).sample);
  const length = columns[0]?.length ?? Math.min(POSITIONS, table.rowCount);
  const sample = Array.from({ length }, (_, i) => ({
    keys: columns.map((values) => values[i]),
    position: Math.floor((i * table.rowCount) / length),
  }));
  return sample.sort((a, b) => order.reduce((sign, key, at) => sign || compareInOrder(a.keys[at], b.keys[at], key), 0));
}
