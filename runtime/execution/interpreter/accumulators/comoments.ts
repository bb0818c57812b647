import type { Resumable } from '../../../../ir/resumable.ts';
import { inSlices } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { type Cells, doublesOf, lastingSpace, type Space } from '../cells.ts';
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

  update(slots: Int32Array, args: readonly Cells[], count: number): void {
    const fields = this.#fields;
    const [xs, ys] = args.map((arg) => doublesOf(arg, lastingSpace(count)));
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

  results(space: Space): Resumable<Cells> {
    return this.#column(MOMENT, space);
  }

  *working(space: Space): Resumable<Cells[]> {
    return [yield* this.#column(ROWS, space), yield* this.#column(MEAN_X, space), yield* this.#column(MEAN_Y, space)];
  }

  *#column(field: number, space: Space): Resumable<Cells> {
    const values = space.doubles();
    yield* inSlices(space.count, (start, end) => {
      for (let slot = start; slot < end; slot++) values[slot] = this.#fields[slot * FIELDS + field];
    });
    return { values, nulls: undefined };
  }
}
