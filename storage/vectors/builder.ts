import type { Datum, Scalar } from '../../ir/scalar.ts';
import { familyOf, type SqlType } from '../../ir/types.ts';
import { type Allocator, heapAllocator } from './allocator.ts';
import { compactDatum, type Vector } from './vector.ts';

/** Collects the values of a vector in any order, and boxes them when it must. */
export class VectorBuilder {
  #values: Float64Array | Datum[];
  #nulls: Uint8Array | undefined;
  readonly #type: SqlType;
  readonly #allocator: Allocator;

  constructor(type: SqlType, allocator: Allocator) {
    this.#type = type;
    this.#allocator = allocator;
    this.#values = familyOf(type) === 'text' ? new Array<Datum>(allocator.count).fill('') : allocator.doubles();
  }

  set(row: number, scalar: Scalar): void {
    if (scalar === null) {
      this.#nulls ??= this.#allocator.bytes().fill(0, 0, this.#allocator.count);
      this.#nulls[row] = 1;
      if (this.#values instanceof Float64Array) this.#values[row] = 0;
      return;
    }
    const value = compactDatum(scalar);
    if (typeof value !== 'number' && this.#values instanceof Float64Array) {
      this.#values = Array.from(this.#values.subarray(0, this.#allocator.count));
    }
    this.#values[row] = value;
  }

  /** Writes row `i` of the source to row `rows[i]`. */
  scatter({ values, nulls }: Vector, rows: Int32Array, count: number): void {
    const target = this.#values;
    if (!nulls && values instanceof Float64Array && target instanceof Float64Array) {
      for (let i = 0; i < count; i++) target[rows[i]] = values[i];
    } else {
      for (let i = 0; i < count; i++) this.set(rows[i], nulls?.[i] ? null : values[i]);
    }
  }

  build(): Vector {
    return { type: this.#type, values: this.#values, nulls: this.#nulls };
  }
}

/** A vector of `scalarAt(0)`, `scalarAt(1)` and so on. */
export function buildVector(type: SqlType, allocator: Allocator, scalarAt: (row: number) => Scalar): Vector {
  const builder = new VectorBuilder(type, allocator);
  for (let row = 0; row < allocator.count; row++) builder.set(row, scalarAt(row));
  return builder.build();
}

/** A vector of the given scalars. */
export const vectorOf = (type: SqlType, scalars: readonly Scalar[]): Vector =>
  buildVector(type, heapAllocator(scalars.length), (row) => scalars[row]);

/** An exact vector as doubles. An integer that is not safe is rounded, but stays beyond every safe one. */
export function doublesOf({ values }: Vector, allocator: Allocator): Float64Array {
  if (values instanceof Float64Array) return values;
  const doubles = allocator.doubles();
  for (let i = 0; i < allocator.count; i++) doubles[i] = Number(values[i]);
  return doubles;
}
