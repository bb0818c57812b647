import { internalError } from '../../../../ir/errors.ts';
import type { StoredAggregate } from '../../../../ir/pipelines/stores.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { Account } from '../budget.ts';
import { Choices } from './choices.ts';
import { Concatenations } from './concatenations.ts';
import { FormulaStates } from './formulas/formula-states.ts';
import type { States } from './states.ts';
import { Counts, ExactSums, FloatSums } from './totals.ts';

/** The states of an aggregate, with no slot yet. */
export function createStates(aggregate: StoredAggregate, account: Account): States {
  const { update, merge } = aggregate.accumulator;
  if (typeof update === 'function') {
    if (typeof merge !== 'function') throw internalError('a state that a formula updates must be merged by one');
    return new FormulaStates(aggregate, update, merge, account);
  }
  const [{ type }] = aggregate.columns;
  switch (update) {
    case 'count':
      return new Counts(type, account);
    case 'sum':
      return familyOf(type) === 'float' ? new FloatSums(type, account) : new ExactSums(type, account);
    case 'min':
      return new Choices(type, -1, account);
    case 'max':
      return new Choices(type, 1, account);
    case 'first':
      return new Choices(type, 0, account);
    case 'concat':
      return new Concatenations(account);
  }
}
