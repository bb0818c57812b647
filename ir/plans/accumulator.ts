import { domainOf } from '../expressions/domain.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import type { SqlType } from '../types.ts';

/**
 * The running state of an aggregate, declared as ordinary columns. The function that asks for it finishes it, with
 * an expression over those columns.
 *
 * Merging is a fold like updating, whose operands are the columns of another state. So the engines only know how to
 * fold, and that serves for threads, window frames, the handover and partial aggregation alike.
 */
export interface Accumulator {
  readonly name: string;
  readonly state: readonly StateColumn[];
  /** Takes in the operands of one row. */
  readonly update: Fold;
  /** Takes in the state of some later rows, which may be none. */
  readonly merge: Fold;
  /** The result depends on the order in which the rows arrive. */
  readonly observesOrder?: boolean;
  /** Its state is the operands of the row at this end, so an order needs no sort. */
  readonly picks?: 'first' | 'last';
  /** Taking in the same operands again changes nothing. */
  readonly ignoresRepeats?: boolean;
  /** No fold computes it. The optimiser puts a plan in its place, so no engine meets it. */
  readonly quantile?: Quantile;
}

/** Of the operands, a value and a constant fraction, the state is the value at a rank, and the count of the values. */
export interface Quantile {
  readonly descending: boolean;
  /** The position among so many values, from 0. */
  rank(fraction: Expr, count: Expr): Expr;
}

/** "Its operand" is the one at the column's own position. */
export interface StateColumn {
  readonly name: string;
  /** The type, or how it follows from its operand's. If absent, it is its operand's. */
  readonly type?: SqlType | ((operand: SqlType) => SqlType);
  /** Zeroed memory reads as either, so an array of new groups needs no other setup. */
  readonly initial: 0 | null;
  /** Its operand is only compared with it and copied to it. So it has that domain, and text can stay a code. */
  readonly isChosen?: boolean;
}

export type Fold = PrimitiveFold | Formula;

/**
 * The folds for which each engine has loops of its own. They skip a row whose first operand is NULL, which is also how
 * FILTER is expressed.
 *
 * | Fold | Operands | State |
 * |---|---|---|
 * | `count` | none, or one | the number of rows |
 * | `sum` | exact or float | the sum; an error outside the column's type |
 * | `min`, `max`, `first` | any | that value |
 * | `concat` | text, and the separator to put before it (NULL is none) | the joined text, and the first row's separator |
 */
export type PrimitiveFold = 'count' | 'sum' | 'min' | 'max' | 'first' | 'concat';

/**
 * Any other fold, as expressions. It is skipped if any operand is NULL. The columns that start as NULL must therefore
 * all get a value from the first row, or a merge would take the state for empty.
 */
export type Formula = (state: readonly Expr[], operands: readonly Expr[]) => Transition;

export interface Transition {
  /** The state stays as it is unless this holds. */
  readonly when?: Expr;
  /** The next value of each column. They all read the state as it was. */
  readonly values: readonly Expr[];
}

export const chosenColumn = (name: string): StateColumn => ({ name, initial: null, isChosen: true });

export function stateType({ type }: StateColumn, operand: Expr): SqlType {
  return typeof type === 'function' ? type(operand.type) : (type ?? operand.type);
}

/** The column that stands for an operand within a formula, where it is not NULL. */
export function formulaOperand(operand: Expr): Column {
  return { name: 'operand', type: operand.type, domain: { ...domainOf(operand), nullable: false } };
}

const mergers = new WeakMap<Accumulator, Accumulator>();

/** The accumulator whose rows are states of another, and which ends in the state of all their rows. */
export function merging(accumulator: Accumulator): Accumulator {
  const { name, merge } = accumulator;
  const merger = mergers.get(accumulator) ?? { ...accumulator, name: `merge_${name}`, update: merge };
  mergers.set(accumulator, merger).set(merger, merger);
  return merger;
}
