import { type Accumulator, chosenColumn } from '../../plans/accumulator.ts';
import { BIGINT, decimal, MAX_DECIMAL_DIGITS, type SqlType } from '../../types.ts';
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
