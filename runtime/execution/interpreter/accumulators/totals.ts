import { checkedExact } from '../../../../ir/expressions/primitives/exact.ts';
import { checkedFloat } from '../../../../ir/expressions/primitives/float.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { outOfRange } from '../../../../ir/types/invalid.ts';
import { boundsOf, type SqlType } from '../../../../ir/types.ts';
import { type Allocator, heapAllocator } from '../../../../storage/vectors/allocator.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import { compactDatum, type Vector } from '../../../../storage/vectors/vector.ts';
import { inSlices, listOf, ready } from '../../slices.ts';
import type { Account } from '../budget.ts';
import type { States } from './states.ts';

/** States that are one double each, and merge by adding. */
abstract class Totals implements States {
  protected totals = new Float64Array(0);
  protected readonly type: SqlType;
  protected readonly account: Account;

  constructor(type: SqlType, account: Account) {
    this.type = type;
    this.account = account;
  }

  abstract update(slots: Int32Array, args: readonly Vector[], count: number): void;

  *reserve(count: number): Resumable {
    this.totals = yield* this.account.grow(Float64Array, this.totals, count);
  }

  merge(into: number, from: number): void {
    this.totals[into] += this.totals[from];
  }

  clear(slot: number): void {
    this.totals[slot] = 0;
  }

  abstract columns(allocator: Allocator): Resumable<Vector[]>;
}

/** `count`. */
export class Counts extends Totals {
  update(slots: Int32Array, args: readonly Vector[], count: number): void {
    const { totals } = this;
    const nulls = args[0]?.nulls;
    if (nulls) for (let i = 0; i < count; i++) totals[slots[i]] += 1 - nulls[i];
    else countRows(totals, slots, count);
  }

  columns(): Resumable<Vector[]> {
    return ready([{ type: this.type, values: this.totals, nulls: undefined }]);
  }
}

// Neighbouring rows are often of one group, and each would wait for the other's store. So where the order does not
// matter, a loop takes rows from both halves of the batch in turn.

function countRows(totals: Float64Array, slots: Int32Array, count: number): void {
  const half = count >> 1;
  for (let i = 0; i < half; i++) {
    totals[slots[i]]++;
    totals[slots[half + i]]++;
  }
  if (count & 1) totals[slots[count - 1]]++;
}

/** Adds pairs of rows for as long as the totals are sure to be exact, and counts them. */
function addPairs(totals: Float64Array, slots: Int32Array, values: Float64Array, half: number): number {
  for (let i = 0; i < half; i++) {
    const slot = slots[i];
    const other = slots[half + i];
    const total = totals[slot] + values[i];
    const bound = Math.abs(total) + Math.abs(totals[other]) + Math.abs(values[half + i]);
    if (!(bound <= Number.MAX_SAFE_INTEGER)) return i;
    totals[slot] = total;
    totals[other] += values[half + i];
  }
  return half;
}

/** An exact `sum`. It runs in doubles, and moves a total into a bigint before that would stop being exact. */
export class ExactSums extends Totals {
  /** Neighbouring slots share a `Map`. One for all would take long to grow. */
  readonly #carries: (Map<number, bigint> | undefined)[] = [];

  update(slots: Int32Array, [{ values, nulls }]: readonly Vector[], count: number): void {
    if (values instanceof Float64Array) {
      const half = count >> 1;
      const pairs = nulls ? 0 : addPairs(this.totals, slots, values, half);
      this.#addRows(slots, values, nulls, pairs, half);
      this.#addRows(slots, values, nulls, half + pairs, count);
    } else {
      for (let i = 0; i < count; i++) if (!nulls?.[i]) this.#carry(slots[i], BigInt(values[i]));
    }
  }

  override merge(into: number, from: number): void {
    this.#add(into, this.totals[from]);
    const carry = this.#carriesNear(from)?.get(from);
    if (carry) this.#carry(into, carry);
  }

  override clear(slot: number): void {
    super.clear(slot);
    if (this.#carriesNear(slot)?.delete(slot)) this.account.chargeHeap(-CARRY_BYTES);
  }

  *columns(allocator: Allocator): Resumable<Vector[]> {
    const { totals, type } = this;
    if (this.#carries.length > 0) {
      const sumIn = (slot: number) => BigInt(totals[slot]) + (this.#carriesNear(slot)?.get(slot) ?? 0n);
      return [
        {
          type,
          values: yield* listOf(allocator.count, (slot) => compactDatum(checkedExact(type, sumIn(slot)))),
          nulls: undefined,
        },
      ];
    }
    const bounds = boundsOf(type);
    const [min, max] = [Number(bounds.min), Number(bounds.max)];
    yield* inSlices(allocator.count, (start, end) => {
      for (let slot = start; slot < end; slot++) if (totals[slot] < min || totals[slot] > max) throw outOfRange(type);
    });
    return [{ type, values: totals, nulls: undefined }];
  }

  #addRows(slots: Int32Array, values: Float64Array, nulls: Vector['nulls'], start: number, end: number): void {
    for (let i = start; i < end; i++) if (!nulls?.[i]) this.#add(slots[i], values[i]);
  }

  #add(slot: number, value: number): void {
    const total = this.totals[slot] + value;
    const isExact = Math.abs(total) <= Number.MAX_SAFE_INTEGER;
    if (!isExact) this.#carry(slot, BigInt(this.totals[slot]));
    this.totals[slot] = isExact ? total : value;
  }

  #carry(slot: number, value: bigint): void {
    const carries = this.#carriesNear(slot) ?? new Map<number, bigint>();
    this.#carries[slot >> NEIGHBOUR_BITS] = carries;
    const carry = carries.get(slot);
    if (carry === undefined) this.account.chargeHeap(CARRY_BYTES);
    carries.set(slot, (carry ?? 0n) + value);
  }

  #carriesNear(slot: number): Map<number, bigint> | undefined {
    return this.#carries[slot >> NEIGHBOUR_BITS];
  }
}

/** About what V8 takes for an entry of a `Map` and its bigint. */
const CARRY_BYTES = 64;
/** A `Map` of 2^14 entries is rehashed well within a time slice. */
const NEIGHBOUR_BITS = 14;

/** A float `sum`. It has overflowed if it is not finite although all its operands were. */
export class FloatSums extends Totals {
  /** The sum of the operands that are not finite. */
  #extremes = new Float64Array(0);

  override *reserve(count: number): Resumable {
    yield* super.reserve(count);
    this.#extremes = yield* this.account.grow(Float64Array, this.#extremes, count);
  }

  update(slots: Int32Array, [operand]: readonly Vector[], count: number): void {
    const { totals } = this;
    const { nulls } = operand;
    const values = doublesOf(operand, heapAllocator(count));
    for (let i = 0; i < count; i++) {
      if (nulls?.[i]) continue;
      totals[slots[i]] += values[i];
      if (!Number.isFinite(values[i])) this.#extremes[slots[i]] += values[i];
    }
  }

  override merge(into: number, from: number): void {
    super.merge(into, from);
    this.#extremes[into] += this.#extremes[from];
  }

  override clear(slot: number): void {
    super.clear(slot);
    this.#extremes[slot] = 0;
  }

  *columns(allocator: Allocator): Resumable<Vector[]> {
    const values = allocator.doubles();
    yield* inSlices(allocator.count, (start, end) => {
      for (let slot = start; slot < end; slot++) {
        const [total, extreme] = [this.totals[slot], this.#extremes[slot]];
        values[slot] = extreme !== 0 ? extreme : checkedFloat(this.type, Number.isNaN(total) ? Infinity : total, 0);
      }
    });
    return [{ type: this.type, values, nulls: undefined }];
  }
}
