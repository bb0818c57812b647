import { ref } from '../../../../../ir/expressions/build.ts';
import type { Column } from '../../../../../ir/expressions/expression.ts';
import type { StoredAggregate } from '../../../../../ir/pipelines/stores.ts';
import type { Formula } from '../../../../../ir/plans/accumulator.ts';
import type { Resumable } from '../../../../../ir/resumable.ts';
import type { SqlType } from '../../../../../ir/types.ts';
import type { Vector } from '../../../../../storage/vectors/vector.ts';
import { ready } from '../../../slices.ts';
import type { Account } from '../../budget.ts';
import { ColumnBuffer } from '../../stores/column-buffer.ts';
import type { States } from '../states.ts';
import { arithmeticLoop } from './arithmetic-loop.ts';
import { type FoldLoop, generalLoop } from './fold-loop.ts';
import { FORMULA_KERNELS } from './kernels.ts';

/** The states of an accumulator that is declared by formulas, in a buffer for each of its columns. */
export class FormulaStates implements States {
  readonly #buffers: ColumnBuffer[];
  readonly #initial: readonly (0 | null)[];
  readonly #update: FoldLoop;
  readonly #merge: FoldLoop;
  readonly #into = new Int32Array(1);

  constructor(
    { accumulator, columns, operandTypes }: StoredAggregate,
    update: Formula,
    merge: Formula,
    account: Account,
  ) {
    const types = columns.map(({ type }) => type);
    this.#buffers = types.map((type) => new ColumnBuffer(type, account));
    this.#initial = accumulator.state.map(({ initial }) => initial);
    this.#update = loopFor(update, columns, operandTypes);
    this.#merge = loopFor(merge, columns, types);
  }

  *reserve(count: number): Resumable {
    for (const [at, buffer] of this.#buffers.entries()) yield* buffer.pad(count, this.#initial[at]);
  }

  update(slots: Int32Array, args: readonly Vector[], count: number): void {
    this.#update(this.#buffers, slots, args, 0, count);
  }

  merge(into: number, from: number): void {
    this.#into[0] = into;
    this.#merge(this.#buffers, this.#into, this.#buffers, from, 1);
  }

  clear(slot: number): void {
    for (let at = 0; at < this.#buffers.length; at++) this.#buffers[at].set(slot, this.#initial[at]);
  }

  columns(): Resumable<Vector[]> {
    return ready(this.#buffers);
  }
}

function loopFor(formula: Formula, state: readonly Column[], operandTypes: readonly SqlType[]): FoldLoop {
  const kernel = FORMULA_KERNELS.get(formula);
  if (kernel) return kernel;
  const operands = operandTypes.map((type) => ({ name: 'operand', type }));
  const inputs = [...state, ...operands];
  const transition = formula(state.map(ref), operands.map(ref));
  return arithmeticLoop(transition, inputs) ?? generalLoop(transition, inputs);
}
