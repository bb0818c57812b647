import { expected } from '../../../../ir/errors.ts';
import type { StoredAggregate } from '../../../../ir/pipelines/stores.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { Account } from '../budget.ts';
import { Choices, KeyedChoices } from './choices.ts';
import { Comoments } from './comoments.ts';
import { Concatenations } from './concatenations.ts';
import type { States } from './states.ts';
import { Counts, ExactSums, FloatSums } from './totals.ts';

/** The states of an aggregate, with no slot yet. */
export function createStates({ accumulator, column: { type }, key }: StoredAggregate, account: Account): States {
  switch (accumulator) {
    case 'count':
      return new Counts(type, account);
    case 'sum':
      return familyOf(type) === 'float' ? new FloatSums(type, account) : new ExactSums(type, account);
    case 'min':
      return new Choices(type, -1, account);
    case 'max':
      return new Choices(type, 1, account);
    case 'minBy':
    case 'maxBy':
      return new KeyedChoices(type, expected(key, 'key').type, accumulator === 'minBy' ? -1 : 1, account);
    case 'first':
      return new Choices(type, 0, account);
    case 'comoment':
      return new Comoments(account);
    case 'concat':
      return new Concatenations(account);
  }
}
