import { compareData, type Datum, type Scalar } from '../../../ir/scalar.ts';
import type { Measure } from '../../../ir/sources/statistics.ts';
import type { RowGroup } from '../segment.ts';

/** A measure of a group's live rows, unless they have to be read for it. Statistics cover deleted rows too. */
export function measureOf({ segments, rows, liveCount }: RowGroup, { kind, column }: Measure): Scalar | undefined {
  if (column === undefined) return liveCount;
  const { nullCount, range, extremes } = segments[column];
  if (nullCount === rows) return kind === 'count' ? 0 : null;
  if (kind === 'count') return nullCount === 0 || liveCount === rows ? liveCount - nullCount : undefined;
  return liveCount === rows ? (range ?? extremes)?.[kind] : undefined;
}

/** A measure of some groups, each of which has it. */
export function measureOfAll(groups: readonly RowGroup[], measure: Measure): Scalar {
  const values = groups.flatMap((group): Datum | [] => measureOf(group, measure) ?? []);
  if (measure.kind === 'count') return values.reduce((sum: number, count) => sum + Number(count), 0);
  const sign = measure.kind === 'min' ? -1 : 1;
  return values.length > 0 ? values.reduce((best, next) => (sign * compareData(next, best) > 0 ? next : best)) : null;
}
