import type { TableSchema } from '../../../ir/catalog.ts';
import { hasComparisonKey } from '../../../ir/functions/typing/type-classes.ts';
import { hull, type Range } from '../../../ir/range.ts';
import type { ColumnFacts } from '../../../ir/sources/statistics.ts';
import type { Segment } from '../segment.ts';

/** Whether each segment starts where the one before it ends, or later; by `gap` at the least. */
function follow(segments: readonly Segment[], gap: bigint): boolean {
  return segments.every(({ range }, i) => {
    if (i === 0) return true;
    const before = segments[i - 1].range;
    return range !== undefined && before !== undefined && range.min - before.max >= gap;
  });
}

/** Whether the statistics of a column's segments prove that no value occurs twice, even among deleted rows. */
function provenUnique({ columns }: TableSchema, column: number, segments: readonly Segment[]): boolean {
  if (hasComparisonKey(columns[column].type) || !segments.every((segment) => segment.unique)) return false;
  const ascending = segments.toSorted((a, b) => Number((a.range?.min ?? 0n) - (b.range?.min ?? 0n)));
  return follow(ascending, 1n);
}

/** Sums up the statistics of a column's segments. */
export function factsOf(schema: TableSchema, column: number, segments: readonly Segment[]): ColumnFacts {
  let range: Range | undefined;
  for (const segment of segments)
    range = range && segment.range ? hull(range, segment.range) : (range ?? segment.range);
  const isKey = schema.keys.some(({ columns }) => columns.length === 1 && columns[0] === column);
  return {
    hasNulls: segments.some((segment) => segment.nullCount > 0),
    range,
    unique: isKey || provenUnique(schema, column, segments),
    sorted: segments.length > 0 && segments.every((segment) => segment.sorted) && follow(segments, 0n),
    ...(segments.some(({ holdsJson }) => holdsJson) && {
      holdsJson: segments.every(({ holdsJson, nullCount, rows }) => holdsJson || nullCount === rows),
    }),
  };
}
