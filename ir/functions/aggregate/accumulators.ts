import { onlyIf, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { type Accumulator, chosenColumn, type Quantile } from '../../plans/accumulator.ts';
import { BIGINT, decimal, MAX_DECIMAL_DIGITS, type SqlType } from '../../types.ts';
import type { Accumulate } from '../definition.ts';
import { isExactNumber, scaleOf } from '../typing/type-classes.ts';

// The accumulators that are a primitive fold.

export const COUNT: Accumulator = {
  name: 'count',
  state: [{ name: 'count', type: BIGINT, initial: 0 }],
  update: 'count',
  merge: 'sum',
};

const widest = (type: SqlType): SqlType => (isExactNumber(type) ? decimal(MAX_DECIMAL_DIGITS, scaleOf(type)) : type);

export const SUM: Accumulator = {
  name: 'sum',
  state: [{ name: 'sum', type: widest, initial: 0 }],
  update: 'sum',
  merge: 'sum',
};

const choice = (fold: 'min' | 'max' | 'first'): Accumulator => ({
  name: fold,
  state: [chosenColumn(fold)],
  update: fold,
  merge: fold,
  ignoresRepeats: true,
});

export const MIN = choice('min');
export const MAX = choice('max');
/** For a value that is the same in all rows that have it. */
export const ANY = choice('first');
export const FIRST: Accumulator = { ...ANY, observesOrder: true, picks: 'first' };

const atRanks = new Map<Quantile['rank'], Accumulator[]>();

/** The value at a rank, and the count of the values. The optimiser chooses how to find those. */
export function atRank(rank: Quantile['rank'], descending: boolean): Accumulator {
  const state = [chosenColumn('ranked'), { name: 'count', type: BIGINT, initial: null }];
  const both =
    atRanks.get(rank) ??
    [false, true].map((descending) => ({
      ...ANY,
      name: rank.name,
      state,
      ignoresRepeats: false,
      quantile: { descending, rank },
    }));
  atRanks.set(rank, both);
  return both[Number(descending)];
}

/** The first row's separator is no part of the text, but a merge puts it in front. */
export const CONCAT: Accumulator = {
  name: 'concat',
  state: [
    { name: 'concat', initial: null },
    { name: 'separator', initial: null },
  ],
  update: 'concat',
  merge: 'concat',
  observesOrder: true,
};

/** Lets an accumulator see only the rows that meet a condition. */
export function filtered(accumulate: Accumulate, condition: Expr | undefined): Accumulate {
  if (!condition) return accumulate;
  return (accumulator, first = TRUE, ...rest) => {
    const others = rest.map((operand) => (operand.kind === 'literal' ? operand : onlyIf(condition, operand)));
    return accumulate(accumulator, onlyIf(condition, first), ...others);
  };
}
