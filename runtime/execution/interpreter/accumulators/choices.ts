import type { Resumable } from '../../../../ir/resumable.ts';
import { compareData, type Scalar } from '../../../../ir/scalar.ts';
import type { SqlType } from '../../../../ir/types.ts';
import { type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { ready } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { ColumnBuffer } from '../stores/column-buffer.ts';
import type { States } from './states.ts';

/** Keeps one of the operands: the least for a direction of -1, the greatest for 1, and the first for 0. */
export class Choices implements States {
  readonly #chosen: ColumnBuffer;
  readonly #direction: number;

  constructor(type: SqlType, direction: -1 | 0 | 1, account: Account) {
    this.#chosen = new ColumnBuffer(type, account);
    this.#direction = direction;
  }

  *reserve(count: number): Resumable {
    yield* this.#chosen.pad(count);
  }

  update(slots: Int32Array, [operand]: readonly Vector[], count: number): void {
    const { values, nulls } = operand;
    const { values: best, nulls: empty } = this.#chosen;
    if (!(values instanceof Float64Array && best instanceof Float64Array && empty)) {
      for (let i = 0; i < count; i++) this.#offer(slots[i], valueAt(operand, i));
      return;
    }
    const direction = this.#direction;
    for (let i = 0; i < count; i++) {
      if (nulls?.[i]) continue;
      const slot = slots[i];
      // A NaN here comes from a NaN or an infinity, which the general comparison settles.
      const gain = direction * (values[i] - best[slot]);
      if (empty[slot] || gain > 0) {
        best[slot] = values[i];
        empty[slot] = 0;
      } else if (Number.isNaN(gain)) this.#offer(slot, values[i]);
    }
  }

  merge(into: number, from: number): void {
    this.#offer(into, this.#chosen.get(from));
  }

  clear(slot: number): void {
    this.#chosen.set(slot, null);
  }

  columns(): Resumable<Vector[]> {
    return ready([this.#chosen]);
  }

  #offer(slot: number, value: Scalar): void {
    if (value === null) return;
    const best = this.#chosen.get(slot);
    if (best === null || this.#direction * compareData(value, best) > 0) this.#chosen.set(slot, value);
  }
}
