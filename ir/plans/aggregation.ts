import type { Column, Expr } from '../expressions/expression.ts';

/**
 * The running states from which the registry composes every aggregate function. All can be merged. Each skips a
 * row whose first operand is NULL, which is also how FILTER is expressed.
 *
 * | Accumulator | Operands | Result | Over no rows |
 * |---|---|---|---|
 * | `count` | none, or one | BIGINT | 0 |
 * | `sum` | exact or float | the operand's family; an error outside the column's type | 0 |
 * | `min`, `max` | any | the operand's type | NULL |
 * | `minBy`, `maxBy` | a value, and a key that is not NULL where that is not | the first value with the least or greatest key | NULL |
 * | `first` | any | the first value seen | NULL |
 * | `comoment` | two DOUBLEs, NULL together | Σ (x − mean x)(y − mean y), by Welford's update | 0 |
 * | `concat` | text, and the separator to put before it (NULL is none) | the joined text | NULL |
 */
export type Accumulator = 'count' | 'sum' | 'min' | 'max' | 'minBy' | 'maxBy' | 'first' | 'comoment' | 'concat';

export interface Aggregation {
  readonly column: Column;
  readonly accumulator: Accumulator;
  readonly args: readonly Expr[];
  /** Counts equal operands once. The optimiser rewrites this into two levels of grouping. */
  readonly distinct?: boolean;
}

/** Whether the result depends on the order in which the rows arrive. */
export const observesOrder = ({ accumulator }: Pick<Aggregation, 'accumulator'>): boolean =>
  ['minBy', 'maxBy', 'first', 'concat'].includes(accumulator);

/** Whether DISTINCT makes no difference to the result. */
export const ignoresRepeats = ({ accumulator }: Pick<Aggregation, 'accumulator'>): boolean =>
  accumulator === 'min' || accumulator === 'max' || accumulator === 'first';
