import { evaluate } from '../../../../../ir/expressions/evaluate.ts';
import type { Column } from '../../../../../ir/expressions/expression.ts';
import type { Transition } from '../../../../../ir/plans/accumulator.ts';
import { compactDatum, scalarAt, type Vector } from '../../../../../storage/vectors/vector.ts';
import type { ColumnBuffer } from '../../stores/column-buffer.ts';

/**
 * Folds row `first + i` of the operands into slot `slots[i]` of the state. A row reads what the row before it wrote, so
 * a formula cannot be evaluated a vector at a time, as other expressions are.
 */
export type FoldLoop = (
  state: readonly ColumnBuffer[],
  slots: Int32Array,
  operands: readonly Vector[],
  first: number,
  count: number,
) => void;

export function hasNull(operands: readonly Vector[], row: number): boolean {
  for (let at = 0; at < operands.length; at++) if (operands[at].nulls?.[row]) return true;
  return false;
}

/** Serves any formula. `inputs` are the columns of the state, and then of the operands. */
export function generalLoop({ when, values }: Transition, inputs: readonly Column[]): FoldLoop {
  return (state, slots, operands, first, count) => {
    for (let i = 0; i < count; i++) {
      if (hasNull(operands, first + i)) continue;
      const read = (column: Column) => {
        const at = inputs.indexOf(column);
        return at < state.length ? scalarAt(state[at], slots[i]) : scalarAt(operands[at - state.length], first + i);
      };
      if (when && evaluate(when, read) !== 1) continue;
      const next = values.map((value) => evaluate(value, read));
      for (const [at, value] of next.entries()) state[at].set(slots[i], value === null ? null : compactDatum(value));
    }
  };
}
