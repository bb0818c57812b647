import { canFail } from '../../../ir/expressions/domain.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { mergerOf, type Store, type StoredAggregate } from '../../../ir/pipelines/stores.ts';
import type { PrimitiveFold } from '../../../ir/plans/accumulator.ts';
import { columnElement } from '../../abi/record.ts';
import { stateFields } from '../../abi/store-layout.ts';
import type { RowRun, Scope } from '../../expressions/scope.ts';
import type { Kernel } from '../../kernel.ts';
import type { SqlValue } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { aggregateBlocks, blocksPayAbove } from './block-aggregates.ts';
import { choose } from './choices.ts';
import { concat } from './concat.ts';
import { applyFormula } from './formula.ts';
import { type FoldEmitter, State } from './state.ts';
import { addTimes, count, sum } from './totals.ts';

const PRIMITIVES: Readonly<Record<PrimitiveFold, FoldEmitter>> = {
  count,
  sum,
  min: choose,
  max: choose,
  first: choose,
  concat,
};

function fold(state: State, operands: readonly SqlValue[]): void {
  const { update } = state.aggregate.accumulator;
  if (typeof update === 'function') applyFormula(update, state, operands);
  else PRIMITIVES[update](state, operands);
}

/** The accumulators of a grouping or a window frame, whose states lie together in one record. */
export class AccumulatorEmitter {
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

  /** Adds the scope's row, or all the rows of its run. */
  update(record: RecordRef, scope: Scope, args: readonly (readonly Expr[])[]): void {
    const states = this.states(record, args);
    if (scope.rowRun) addRun(states, scope, scope.rowRun);
    else for (const state of states) addRow(state, scope);
  }

  states(record: RecordRef, args: readonly (readonly Expr[])[]): State[] {
    return this.aggregates.map(
      (aggregate, at) => new State(this.kernel, this.store, { ...aggregate, args: args[at] }, record),
    );
  }

  /** Adds the states of rows that come after those in `record`. */
  merge(record: RecordRef, later: RecordRef): void {
    for (const aggregate of this.aggregates.map(mergerOf)) {
      const [state, other] = [record, later].map((each) => new State(this.kernel, this.store, aggregate, each));
      fold(state, other.asOperands());
    }
  }
}

/** `first` does not even decode its operand once it has a value. */
function addRow(state: State, scope: Scope): void {
  const { accumulator, args } = state.aggregate;
  const add = (row: Scope) =>
    fold(
      state,
      args.map((arg) => row.value(arg)),
    );
  if (accumulator.update !== 'first' || args.some(canFail)) add(scope);
  else state.kernel.code.when(state.hasRows().not(), () => add(scope.inner()));
}

/** No branch asks how many of a run's rows are wanted, so SIMD must pay even if it is only this percentage. */
const PRESUMED_PERCENT = 50;

/** An operand that is the same throughout is added once, times the count. Others go in SIMD, or else row by row. */
function addRun(states: readonly State[], scope: Scope, rowRun: RowRun): void {
  const varying = states.filter((state) => {
    const { accumulator, args, mayOverflow } = state.aggregate;
    const isTotal = accumulator.update === 'count' || accumulator.update === 'sum';
    const multiplies = isTotal && !mayOverflow && ['i32', 'i64'].includes(columnElement(state.column));
    if (!args.every(rowRun.isUniform) || !(multiplies || accumulator.ignoresRepeats)) return true;
    if (isTotal)
      addTimes(
        state,
        args.map((arg) => scope.value(arg)),
        rowRun.count,
      );
    else addRow(state, scope);
    return false;
  });
  const inLanes = varying.filter(
    ({ aggregate }) =>
      !aggregate.args.every(rowRun.isUniform) && (blocksPayAbove(aggregate, rowRun.columns) ?? 100) < PRESUMED_PERCENT,
  );
  aggregateBlocks(inLanes, rowRun.columns, rowRun);
  const byRow = varying.filter((state) => !inLanes.includes(state));
  if (byRow.length === 0) return;
  rowRun.forRows(scope, (row) => {
    for (const state of byRow) addRow(state, row);
  });
}
