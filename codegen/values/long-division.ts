import type { Code, Variable } from '../wasm/code.ts';
import { type I64, i64 } from '../wasm/int.ts';

/**
 * Divides the upper 96 bits of an unsigned 128-bit integer by a divisor of at most 32 bits, and leaves the upper half of
 * the quotient in `high`. Its lower half is `carried | rest / divisor`, and the remainder is that of `rest`.
 */
export function divideUpperBits(
  code: Code,
  high: Variable<I64>,
  low: I64,
  divisor: I64 | number | bigint,
): { carried: I64; rest: I64 } {
  // Long division, in which the remainder so far stands before the next 32 bits.
  const [carried, rest] = [code.variable('carried', i64(0)), code.variable('rest', low)];
  code.when(high.ne(0), () => {
    const upper = code.let('upper', high.remU(divisor).shl(32).or(low.shrU(32)));
    high.set(high.divU(divisor));
    carried.set(upper.divU(divisor).shl(32));
    rest.set(upper.remU(divisor).shl(32).or(low.and(0xffff_ffffn)));
  });
  return { carried, rest };
}
