import { columnDomain } from '../../../ir/expressions/domain.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import { contains, SAFE_INTEGERS, sizeOf } from '../../../ir/range.ts';
import type { Account } from '../budget.ts';
import { type Cells, doublesOf } from '../cells.ts';
import type { Scratch } from '../scratch.ts';
import type { KeyIndex } from './key-index.ts';

/** Numbers keys through an array with a place for each combination that their domains allow. */
export class DenseIndex implements KeyIndex {
  size = 0;
  /** Each key is one digit of a place. Its last value stands for NULL. */
  readonly #digits: readonly { readonly min: number; readonly radix: number }[];
  /** One more than the number of the key, so that an untouched array is empty. */
  readonly #places: Int32Array;

  /** Whether doubles can hold the keys. */
  static suits(keys: readonly Column[]): boolean {
    return keys.every((key) => contains(SAFE_INTEGERS, columnDomain(key).range));
  }

  constructor(keys: readonly Column[], account: Account) {
    this.#digits = keys.map(columnDomain).map(({ range, nullable }) => ({
      min: Number(range.min),
      radix: Number(sizeOf(range)) + Number(nullable),
    }));
    const places = this.#digits.reduce((product, { radix }) => product * radix, 1);
    this.#places = account.allocate(Int32Array, places);
  }

  insert(keys: readonly Cells[], scratch: Scratch): Int32Array {
    const { count } = scratch;
    const ids = scratch.ints().fill(0, 0, count);
    for (const [k, { min, radix }] of this.#digits.entries()) {
      addDigit(ids, doublesOf(keys[k], scratch), keys[k].nulls, count, min, radix);
    }
    const places = this.#places;
    for (let i = 0; i < count; i++) {
      if (places[ids[i]] === 0) places[ids[i]] = ++this.size;
      ids[i] = places[ids[i]] - 1;
    }
    return ids;
  }
}

function addDigit(
  places: Int32Array,
  values: Float64Array,
  nulls: Cells['nulls'],
  count: number,
  min: number,
  radix: number,
): void {
  for (let i = 0; i < count; i++)
    places[i] = Math.imul(places[i], radix) + (nulls?.[i] ? radix - 1 : (values[i] - min) | 0);
}
