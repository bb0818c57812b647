import type { Resumable } from '../../../../ir/resumable.ts';
import { DOUBLE } from '../../../../ir/types.ts';
import { type Allocator, heapAllocator } from '../../../../storage/vectors/allocator.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import { inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';
import type { States } from './states.ts';

/** The fields of a state, which lie side by side. */
const [ROWS, MEAN_X, MEAN_Y, MOMENT, FIELDS] = [0, 1, 2, 3, 4];

/** `comoment`. */
export class Comoments implements States {
  readonly #account: Account;
  #fields = new Float64Array(0);

  constructor(account: Account) {
    this.#account = account;
  }

  *reserve(count: number): Resumable {
    this.#fields = yield* this.#account.grow(Float64Array, this.#fields, count * FIELDS);
  }

  update(slots: Int32Array, args: readonly Vector[], count: number): void {
    const fields = this.#fields;
    const [xs, ys] = args.map((arg) => doublesOf(arg, heapAllocator(count)));
    const { nulls } = args[0];
    for (let i = 0; i < count; i++) {
      if (nulls?.[i]) continue;
      const at = slots[i] * FIELDS;
      const rows = ++fields[at + ROWS];
      const dx = xs[i] - fields[at + MEAN_X];
      fields[at + MEAN_X] += dx / rows;
      fields[at + MEAN_Y] += (ys[i] - fields[at + MEAN_Y]) / rows;
      fields[at + MOMENT] += dx * (ys[i] - fields[at + MEAN_Y]);
    }
  }

  merge(into: number, from: number): void {
    const fields = this.#fields;
    const [a, b] = [into * FIELDS, from * FIELDS];
    if (fields[b + ROWS] === 0) return;
    const before = fields[a + ROWS];
    const share = fields[b + ROWS] / (before + fields[b + ROWS]);
    const dx = fields[b + MEAN_X] - fields[a + MEAN_X];
    const dy = fields[b + MEAN_Y] - fields[a + MEAN_Y];
    fields[a + ROWS] += fields[b + ROWS];
    fields[a + MEAN_X] += dx * share;
    fields[a + MEAN_Y] += dy * share;
    fields[a + MOMENT] += fields[b + MOMENT] + before * share * dx * dy;
  }

  clear(slot: number): void {
    this.#fields.fill(0, slot * FIELDS, (slot + 1) * FIELDS);
  }

  results(allocator: Allocator): Resumable<Vector> {
    return this.#column(MOMENT, allocator);
  }

  *working(allocator: Allocator): Resumable<Vector[]> {
    return [
      yield* this.#column(ROWS, allocator),
      yield* this.#column(MEAN_X, allocator),
      yield* this.#column(MEAN_Y, allocator),
    ];
  }

  *#column(field: number, allocator: Allocator): Resumable<Vector> {
    const values = allocator.doubles();
    yield* inSlices(allocator.count, (start, end) => {
      for (let slot = start; slot < end; slot++) values[slot] = this.#fields[slot * FIELDS + field];
    });
    return { type: DOUBLE, values, nulls: undefined };
  }
}
