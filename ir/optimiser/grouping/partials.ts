import { ref } from '../../expressions/build.ts';
import type { Accumulator, Aggregation } from '../../plans/aggregation.ts';

/** Grouping ahead of a join pays once it shrinks the rows this many times. */
export const LEAST_ROWS_PER_GROUP = 4;

const COMBINED_BY: Partial<Record<Accumulator, Accumulator>> = { count: 'sum', sum: 'sum', min: 'min', max: 'max' };

/** Whether the aggregation can be taken over parts of a group, and then over their results. */
export const isSeparable = ({ accumulator, distinct }: Aggregation): boolean => !distinct && accumulator in COMBINED_BY;

/** The two levels of a {@link isSeparable separable} aggregation. */
export function separate({ column, accumulator, args }: Aggregation): { partial: Aggregation; total: Aggregation } {
  const partial = { column: { ...column }, accumulator, args };
  return {
    partial,
    total: { column, accumulator: COMBINED_BY[accumulator] ?? accumulator, args: [ref(partial.column)] },
  };
}
