import { compareInOrder } from '../../../ir/plans/ordering.ts';
import type { Ordering } from '../../../ir/plans/plan.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { valueAt } from '../../../storage/vectors/vector.ts';
import type { Routing } from './piece.ts';

/** A sort key that is a column of a table. */
export interface ColumnOrder extends Ordering {
  readonly index: number;
}

/** A place in the sorted order: the keys of a row, and its position before sorting. */
interface SortPosition {
  readonly keys: Scalar[];
  position: number;
}

/**
 * Cuts the sorted order into ranges of about equal size, at bounds that it takes from the table's sample. With
 * `splitsTies`, rows with equal keys count as ordered by position, so a sort stays stable and no key is too common.
 */
export function byRange(table: Table, order: readonly ColumnOrder[], parts: number, splitsTies: boolean): Routing {
  const compare = (a: SortPosition, b: SortPosition): number => {
    for (let key = 0; key < order.length; key++) {
      const difference = compareInOrder(a.keys[key], b.keys[key], order[key]);
      if (difference !== 0) return difference;
    }
    return splitsTies ? a.position - b.position : 0;
  };
  const sample = sampleOf(table, order).sort(compare);
  const bounds = Array.from(
    { length: parts - 1 },
    (_, i) => sample[Math.floor(((i + 1) * (sample.length - 1)) / parts)],
  );
  const rangeOf = (place: SortPosition): number => {
    let [low, high] = [0, bounds.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compare(bounds[middle], place) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return {
    parts,
    keys: order.map(({ index }) => index),
    route({ count, vectors }, first) {
      const place: SortPosition = { keys: [], position: 0 };
      return new Int32Array(count).map((_, row) => {
        for (let key = 0; key < order.length; key++) place.keys[key] = valueAt(vectors[order[key].index], row);
        place.position = first + row;
        return rangeOf(place);
      });
    },
  };
}

/** The sample has a row from each of some equal strata, whose starts are near enough to the rows' positions. */
function sampleOf(table: Table, order: readonly ColumnOrder[]): SortPosition[] {
  const columns = order.map(({ index }) => table.estimates(index).sample);
  const length = columns[0]?.length ?? 1;
  return Array.from({ length }, (_, i) => ({
    keys: columns.map((values) => values[i]),
    position: Math.floor((i * table.rowCount) / length),
  }));
}
