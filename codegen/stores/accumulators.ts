import { canFail } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import type { Store, StoredAggregate } from '../../ir/pipelines/stores.ts';
import type { Accumulator } from '../../ir/plans/aggregation.ts';
import { stateFields } from '../abi/store-layout.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import type { RecordRef } from '../values/record.ts';
import { choice, hasValue } from './accumulators/choices.ts';
import { comoment } from './accumulators/comoment.ts';
import { concat } from './accumulators/concat.ts';
import { type AccumulatorCode, State } from './accumulators/state.ts';
import { count, sum } from './accumulators/totals.ts';

export const ACCUMULATORS: Readonly<Record<Accumulator, AccumulatorCode>> = {
  count,
  sum,
  min: choice,
  max: choice,
  first: choice,
  comoment,
  concat,
};

/** The accumulators of a grouping or a window frame, whose states lie together in one record. */
export class Accumulators {
  private readonly kernel: Kernel;
  private readonly store: Store;
  private readonly aggregates: readonly StoredAggregate[];

  /** Text in the states belongs to `store`. */
  constructor(kernel: Kernel, store: Store, aggregates: readonly StoredAggregate[]) {
    this.kernel = kernel;
    this.store = store;
    this.aggregates = aggregates;
  }

  clear(record: RecordRef): void {
    record.clear(this.kernel.code, stateFields(this.aggregates));
  }

  /** Adds one row. `first` does not even decode its operand once it has a value. */
  update(record: RecordRef, scope: Scope, args: readonly (readonly Expr[])[]): void {
    for (const [at, aggregate] of this.aggregates.entries()) {
      const state = new State(this.kernel, this.store, aggregate, record);
      const add = (row: Scope) =>
        ACCUMULATORS[aggregate.accumulator].update(
          state,
          args[at].map((arg) => row.value(arg)),
        );
      if (aggregate.accumulator !== 'first' || args[at].some(canFail)) add(scope);
      else this.kernel.code.when(hasValue(state).not(), () => add(scope.inner()));
    }
  }

  /** Adds the states of rows that come after those in `record`. */
  merge(record: RecordRef, later: RecordRef): void {
    for (const aggregate of this.aggregates) {
      const [state, other] = [record, later].map((each) => new State(this.kernel, this.store, aggregate, each));
      ACCUMULATORS[aggregate.accumulator].merge(state, other);
    }
  }
}
