import type { Code, Variable } from '../wasm/code.ts';
import type { I32, I64, Int } from '../wasm/int.ts';

/** A 128-bit integer, for the sums and decimals whose domain 64 bits cannot hold. Arithmetic wraps. */
export class Wide {
  readonly low: I64;
  readonly high: I64;

  constructor(low: I64, high: I64) {
    this.low = low;
    this.high = high;
  }

  static from(value: Int | Wide): Wide {
    return value instanceof Wide ? value : new Wide(value.to(64), value.to(64).shr(63));
  }

  /** The full product of two signed 64-bit integers, from the products of their 32-bit halves. */
  static product(code: Code, a: I64, b: I64): Wide {
    const lower = (value: I64) => value.and(0xffffffffn);
    const inner = code.let(
      'inner',
      a
        .shr(32)
        .mul(lower(b))
        .add(lower(a).mul(lower(b)).shrU(32)),
    );
    const outer = lower(a).mul(b.shr(32)).add(lower(inner));
    return new Wide(a.mul(b), a.shr(32).mul(b.shr(32)).add(inner.shr(32)).add(outer.shr(32)));
  }

  add(code: Code, other: Wide): Wide {
    const low = code.let('low', this.low.add(other.low));
    return new Wide(low, code.let('high', this.high.add(other.high).add(low.ltU(other.low).to(64, true))));
  }

  sub(other: Wide): Wide {
    return new Wide(this.low.sub(other.low), this.high.sub(other.high).sub(this.low.ltU(other.low).to(64, true)));
  }

  eq(other: Wide): I32 {
    return this.low.eq(other.low).and(this.high.eq(other.high));
  }

  lt(other: Wide): I32 {
    return this.high.lt(other.high).or(this.high.eq(other.high).and(this.low.ltU(other.low)));
  }

  /** Whether `low` alone is the value. */
  fits64(): I32 {
    return this.high.eq(this.low.shr(63));
  }
}

/** Multiplies an unsigned number of two words by ten, and adds a digit. */
export function appendDigit(code: Code, low: Variable<I64>, high: Variable<I64>, digit: I64): void {
  const lower = code.let('lower', low.and(0xffff_ffffn).mul(10).add(digit));
  high.set(high.mul(10).add(low.shrU(32).mul(10).add(lower.shrU(32)).shrU(32)));
  low.set(low.mul(10).add(digit));
}
