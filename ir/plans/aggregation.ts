import type { Column, Expr } from '../expressions/expression.ts';
import { sameType } from '../types.ts';
import { type Accumulator, stateType } from './accumulator.ts';

/** Runs an accumulator over the rows of a group or a frame, and yields the columns of its state. */
export interface Aggregation {
  readonly columns: readonly Column[];
  readonly accumulator: Accumulator;
  readonly args: readonly Expr[];
  /** Counts equal operands once. The optimiser rewrites this into two levels of grouping. */
  readonly distinct?: boolean;
}

/** An aggregation with fresh columns. */
export function aggregationOf(accumulator: Accumulator, args: readonly Expr[]): Aggregation {
  const columns = accumulator.state.map((column, at) => ({ name: column.name, type: stateType(column, args[at]) }));
  return { columns, accumulator, args };
}

export const stateColumns = (aggregations: readonly Pick<Aggregation, 'columns'>[]): Column[] =>
  aggregations.flatMap(({ columns }) => columns);

export const observesOrder = ({ accumulator }: Pick<Aggregation, 'accumulator'>): boolean =>
  accumulator.observesOrder === true;

/** Whether two aggregations end in the same state, given equal operands. */
export const accumulateAlike = (a: Aggregation, b: Aggregation): boolean =>
  a.accumulator === b.accumulator &&
  Boolean(a.distinct) === Boolean(b.distinct) &&
  a.columns.every(({ type }, at) => sameType(type, b.columns[at].type));
