import { type Resumable, withoutPauses } from '../../../../ir/resumable.ts';
import type { Datum, Scalar } from '../../../../ir/scalar.ts';
import { familyOf, type SqlType } from '../../../../ir/types.ts';
import { gather } from '../../../../storage/vectors/gather.ts';
import { boxedBytes, type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { inSlices, listOf } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';

/** A column that grows, charged to an account. */
export class ColumnBuffer implements Vector {
  readonly type: SqlType;
  values: Float64Array | Datum[];
  nulls: Uint8Array | undefined = undefined;
  count = 0;
  #heapBytes = 0;
  readonly #account: Account;

  constructor(type: SqlType, account: Account) {
    this.values = familyOf(type) === 'text' ? [] : new Float64Array(0);
    this.type = type;
    this.#account = account;
  }

  *append({ values, nulls }: Vector, count: number): Resumable {
    const start = this.count;
    if (!(values instanceof Float64Array)) yield* this.#box();
    yield* this.#reserve(start + count, nulls !== undefined);
    this.count += count;
    if (nulls) this.nulls?.set(nulls.subarray(0, count), start);
    const target = this.values;
    if (target instanceof Float64Array && values instanceof Float64Array) {
      target.set(values.subarray(0, count), start);
    } else {
      for (let i = 0; i < count; i++) target[start + i] = values[i];
      this.#chargeHeap(heapBytes(target, start, this.count));
    }
  }

  /** Adds NULLs, or zeros, until there are `count` rows. */
  *pad(count: number, value: 0 | null = null): Resumable {
    const start = this.count;
    if (count <= start) return;
    yield* this.#reserve(count, value === null);
    this.count = count;
    const { values, nulls } = this;
    if (Array.isArray(values)) this.#chargeHeap((count - start) * boxedBytes(''));
    yield* inSlices(count - start, (from, to) => {
      nulls?.fill(1, start + from, start + to);
      if (Array.isArray(values)) for (let row = from; row < to; row++) values[start + row] = value ?? '';
    });
  }

  get(row: number): Scalar {
    return valueAt(this, row);
  }

  /** Overwrites a row that `pad` added. */
  set(row: number, value: Scalar): void {
    if (this.nulls) this.nulls[row] = Number(value === null);
    if (typeof value === 'number' && this.values instanceof Float64Array) {
      this.values[row] = value;
    } else if (value !== null) {
      const boxed = Array.isArray(this.values) ? this.values : withoutPauses(this.#box());
      this.#chargeHeap(boxedBytes(value) - boxedBytes(boxed[row]));
      boxed[row] = value;
    }
  }

  /** Keeps only the first `count` of these rows, in their order. */
  *rearrange(rows: Int32Array, count: number): Resumable {
    const rearranged = new ColumnBuffer(this.type, this.#account);
    yield* rearranged.#reserve(count, this.nulls !== undefined);
    for (let first = 0; first < count; first += BATCH_ROWS) {
      const scratch = new Scratch(Math.min(BATCH_ROWS, count - first));
      yield* rearranged.append(gather(this, rows.subarray(first), scratch), scratch.count);
      scratch.release();
      yield 0;
    }
    this.free();
    [this.values, this.nulls, this.count] = [rearranged.values, rearranged.nulls, count];
  }

  free(): void {
    if (this.values instanceof Float64Array) this.#account.free(this.values);
    else this.#chargeHeap(-this.#heapBytes);
    if (this.nulls) this.#account.free(this.nulls);
    [this.values, this.nulls, this.count] = [new Float64Array(0), undefined, 0];
  }

  *#reserve(count: number, withNulls: boolean): Resumable {
    const account = this.#account;
    if (this.values instanceof Float64Array) this.values = yield* account.grow(Float64Array, this.values, count);
    if (this.nulls || withNulls) this.nulls = yield* account.grow(Uint8Array, this.nulls ?? new Uint8Array(0), count);
  }

  *#box(): Resumable<Datum[]> {
    const { values } = this;
    if (Array.isArray(values)) return values;
    this.#chargeHeap(this.count * boxedBytes(0));
    const boxed = yield* listOf<Datum>(this.count, (row) => values[row]);
    this.#account.free(values);
    this.values = boxed;
    return boxed;
  }

  #chargeHeap(bytes: number): void {
    this.#heapBytes += bytes;
    this.#account.chargeHeap(bytes);
  }
}

function heapBytes(values: Vector['values'], start: number, end: number): number {
  let bytes = 0;
  for (let row = start; row < end; row++) bytes += boxedBytes(values[row]);
  return bytes;
}
