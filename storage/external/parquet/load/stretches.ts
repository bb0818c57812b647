import { VECTOR_ROWS } from '../../../../ir/formats/encoded.ts';

/** Some of Parquet's row groups that become a whole number of a table's, so that no page serves two stretches. */
export interface Stretch<Group> {
  readonly groups: readonly Group[];
  readonly rows: number;
  /** The rows of each of the table's groups but the last. */
  readonly groupRows: number;
  readonly isLast: boolean;
}

/** A stretch ends once its groups would be this full on average, and at the latest after so many. */
const [MIN_FULLNESS, MAX_GROUPS] = [7 / 8, 4];

/** Joins consecutive row groups into stretches, for a table whose groups have at most `limit` rows. */
export function* stretchesOf<Group extends { readonly rows: number }>(
  all: readonly Group[],
  limit: number,
): Generator<Stretch<Group>> {
  for (let [start, end, rows] = [0, 0, 0]; end < all.length; ) {
    rows += all[end++].rows;
    const [count, isLast] = [Math.ceil(rows / limit), end === all.length];
    if (!isLast && rows < MIN_FULLNESS * count * limit && rows < MAX_GROUPS * limit) continue;
    const even = Math.min(limit, VECTOR_ROWS * Math.ceil(rows / count / VECTOR_ROWS));
    yield { groups: all.slice(start, end), rows, groupRows: isLast ? limit : even, isLast };
    [start, rows] = [end, 0];
  }
}
