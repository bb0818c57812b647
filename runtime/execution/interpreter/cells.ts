import { type Datum, isWide, type Scalar } from '../../../ir/scalar.ts';
import { familyOf, type SqlType } from '../../../ir/types.ts';
import type { Scratch } from './scratch.ts';

/**
 * The values of one column or expression for some rows. The data, not the type, decides their form: numbers are
 * doubles until an integer turns up that a double cannot hold. Then they are boxed, like text, and only such
 * integers are bigints. So each value has one spelling, and a wide type costs nothing while its values are small.
 */
export interface Cells {
  readonly values: Float64Array | Datum[];
  /** 1 for each NULL, whose entry in `values` means nothing; may be absent if there is none. */
  readonly nulls: Uint8Array | undefined;
}

/** The one spelling of a value in cells. */
export function cellOf(datum: Datum): Datum {
  if (typeof datum !== 'bigint') return datum;
  const number = Number(datum);
  return Number.isSafeInteger(number) ? number : datum;
}

/** The value in one row. */
export const cellAt = ({ values, nulls }: Cells, row: number): Scalar => (nulls?.[row] ? null : values[row]);

/** Reads cells as the scalars that operations take. */
export function scalarReader(type: SqlType, { values, nulls }: Cells): (row: number) => Scalar {
  if (isWide(type)) return (row) => (nulls?.[row] ? null : BigInt(values[row]));
  return (row) => (nulls?.[row] ? null : values[row]);
}

/** Collects cells in any order, and boxes them when it must. */
export class CellWriter {
  #values: Float64Array | Datum[];
  #nulls: Uint8Array | undefined;
  readonly #space: Space;

  constructor(type: SqlType, space: Space) {
    this.#space = space;
    this.#values = familyOf(type) === 'text' ? new Array<Datum>(space.count).fill('') : space.doubles();
  }

  set(row: number, scalar: Scalar): void {
    if (scalar === null) {
      this.#nulls ??= this.#space.bytes().fill(0, 0, this.#space.count);
      this.#nulls[row] = 1;
      if (this.#values instanceof Float64Array) this.#values[row] = 0;
      return;
    }
    const cell = cellOf(scalar);
    if (typeof cell !== 'number' && this.#values instanceof Float64Array) {
      this.#values = Array.from(this.#values.subarray(0, this.#space.count));
    }
    this.#values[row] = cell;
  }

  /** Writes cell `i` of the source to row `rows[i]`. */
  scatter({ values, nulls }: Cells, rows: Int32Array, count: number): void {
    const target = this.#values;
    if (!nulls && values instanceof Float64Array && target instanceof Float64Array) {
      for (let i = 0; i < count; i++) target[rows[i]] = values[i];
    } else {
      for (let i = 0; i < count; i++) this.set(rows[i], nulls?.[i] ? null : values[i]);
    }
  }

  cells(): Cells {
    return { values: this.#values, nulls: this.#nulls };
  }
}

/** Where new cells get their arrays. */
export type Space = Pick<Scratch, 'count' | 'doubles' | 'bytes'>;

/** Space of any size that is never given back. */
export const lastingSpace = (count: number): Space => ({
  count,
  doubles: () => new Float64Array(count),
  bytes: () => new Uint8Array(count),
});

/** Cells that hold `scalarAt(0)`, `scalarAt(1)` and so on. */
export function cellsFrom(type: SqlType, space: Space, scalarAt: (row: number) => Scalar): Cells {
  const writer = new CellWriter(type, space);
  for (let row = 0; row < space.count; row++) writer.set(row, scalarAt(row));
  return writer.cells();
}

/** Exact cells as doubles. An integer that is not safe is rounded, but stays beyond every safe one. */
export function doublesOf({ values }: Cells, space: Space): Float64Array {
  if (values instanceof Float64Array) return values;
  const doubles = space.doubles();
  for (let i = 0; i < space.count; i++) doubles[i] = Number(values[i]);
  return doubles;
}

/** Marks the rows that either marks. */
export function eitherNull(a: Cells['nulls'], b: Cells['nulls'], space: Space): Cells['nulls'] {
  if (!a || !b) return a ?? b;
  const nulls = space.bytes();
  for (let i = 0, { count } = space; i < count; i++) nulls[i] = a[i] | b[i];
  return nulls;
}

/** Removes the rows that are NULL from a list of positions, and counts the others. */
export function withoutNulls(kept: Int32Array, count: number, nulls: Uint8Array | undefined): number {
  if (!nulls) return count;
  let found = 0;
  for (let i = 0; i < count; i++) {
    kept[found] = kept[i];
    found += nulls[kept[i]] ^ 1;
  }
  return found;
}
