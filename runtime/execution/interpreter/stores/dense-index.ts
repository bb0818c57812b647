import { columnDomain } from '../../../../ir/expressions/domain.ts';
import type { Column } from '../../../../ir/expressions/expression.ts';
import { contains, SAFE_INTEGERS, sizeOf } from '../../../../ir/range.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Account } from '../budget.ts';
import type { Scratch } from '../scratch.ts';
import type { KeyNumbering } from './key-numbering.ts';

/** The array is allocated whole, however few keys come. This keeps it to 16 MiB. */
const MAX_PLACES = 2 ** 22;

/** Numbers keys through an array with a place for each combination that their domains allow. */
export class DenseIndex implements KeyNumbering {
  size = 0;
  /** Each key is one digit of a place. Its last value stands for NULL. */
  readonly #digits: readonly { readonly min: number; readonly radix: number }[];
  /** One more than the number of the key, so that an untouched array is empty. */
  readonly #places: Int32Array;

  /** Whether doubles can hold the keys, and an array their combinations. */
  static suits(keys: readonly Column[]): boolean {
    const ranges = keys.map((key) => columnDomain(key).range);
    const places = ranges.reduce((product, range) => product * sizeOf(range), 1n);
    return ranges.every((range) => contains(SAFE_INTEGERS, range)) && places <= MAX_PLACES;
  }

  constructor(keys: readonly Column[], account: Account) {
    this.#digits = keys.map(columnDomain).map(({ range, nullable }) => ({
      min: Number(range.min),
      radix: Number(sizeOf(range)) + Number(nullable),
    }));
    const places = this.#digits.reduce((product, { radix }) => product * radix, 1);
    this.#places = account.allocate(Int32Array, places);
  }

  insert(keys: readonly Vector[], scratch: Scratch): Int32Array {
    const { count } = scratch;
    const ids = scratch.ints().fill(0, 0, count);
    for (const [k, { min, radix }] of this.#digits.entries()) {
      const { nulls } = keys[k];
      let values = doublesOf(keys[k], scratch);
      if (nulls) values = withFiller(values, nulls, count, min + radix - 1, scratch.doubles());
      if (k + 1 < keys.length) addDigit(ids, values, count, min, radix);
      else this.size = numberPlaces(ids, values, count, min, radix, this.#places, this.size);
    }
    if (keys.length === 0) this.size = 1;
    return ids;
  }
}

function withFiller(values: Float64Array, nulls: Uint8Array, count: number, filler: number, out: Float64Array) {
  for (let i = 0; i < count; i++) out[i] = nulls[i] ? filler : values[i];
  return out;
}

function addDigit(ids: Int32Array, values: Float64Array, count: number, min: number, radix: number): void {
  for (let i = 0; i < count; i++) ids[i] = Math.imul(ids[i], radix) + ((values[i] - min) | 0);
}

/** Adds the last digit, and turns each place into its number in the same pass. Returns how many there now are. */
function numberPlaces(
  ids: Int32Array,
  values: Float64Array,
  count: number,
  min: number,
  radix: number,
  places: Int32Array,
  known: number,
): number {
  let size = known;
  for (let i = 0; i < count; i++) {
    const place = (Math.imul(ids[i], radix) + ((values[i] - min) | 0)) | 0;
    let number = places[place];
    if (number === 0) number = places[place] = ++size;
    ids[i] = number - 1;
  }
  return size;
}
