import { TEXT } from '../../../storage/kernels/text.ts';
import type { BranchLabel, Code, Variable } from '../../wasm/code.ts';
import type { F64 } from '../../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { LOW_HALF } from '../words.ts';

/** So many digits always fit 127 bits. */
export const MAX_DIGITS = 38;

const inEachByte = (byte: number): bigint => BigInt(byte) * 0x0101_0101_0101_0101n;

/**
 * The number that one to eight digits spell. The first is the lowest byte of a word, so a shift drops what follows
 * them. Each multiplication then joins neighbours:
 *
 *     '7' '2' '5' '|' …   ->   … 0  7  2  5   ->   … 07  25   ->   0000  0725   ->   725
 */
export function fewDigitsAt(code: Code, start: I32, count: I32, decline: BranchLabel, origin = TEXT.text): I64 {
  const word = memory.i64(start, origin).value.xor(inEachByte(0x30));
  const digits = code.let('digits', word.shl(i32(64).sub(count.shl(3)).to(64, true)));
  // Adding 0x76 carries into the top bit of each byte that exceeds 9.
  decline.jumpIf(digits.add(inEachByte(0x76)).or(digits).and(inEachByte(0x80)).ne(0));
  const join = (lanes: I64, bits: bigint, factor: bigint): I64 => lanes.mul((factor << bits) + 1n).shrU(bits);
  const pairs = join(digits, 8n, 10n).and(0x00ff_00ff_00ff_00ffn);
  const fours = join(pairs, 16n, 100n).and(0x0000_ffff_0000_ffffn);
  return code.let('number', join(fours, 32n, 10_000n));
}

export const powerOfTen = (exponent: I32): F64 => memory.f64(exponent.shl(3), TEXT.powers).value;

/** An unsigned integer of 128 bits that is read from digits. Its user sees to it that they are at most {@link MAX_DIGITS}. */
export class Magnitude {
  readonly low: Variable<I64>;
  readonly high: Variable<I64>;

  /** Reads one or more digits. */
  constructor(
    private readonly code: Code,
    start: I32,
    end: I32,
    private readonly decline: BranchLabel,
  ) {
    const head = code.let('head', end.sub(start).sub(1).and(7).add(1));
    this.low = code.variable('low', fewDigitsAt(code, start, head, decline));
    this.high = code.variable('high', i64(0));
    code.for('digit', start.add(head), end, 8, (at) => this.shift(i64(1e8), fewDigitsAt(code, at, i32(8), decline)));
  }

  append(start: I32, end: I32): void {
    this.inSteps(start, end, (at, count) => fewDigitsAt(this.code, at, count, this.decline));
  }

  appendZeros(count: I32): void {
    this.inSteps(i32(0), count, () => i64(0));
  }

  private inSteps(start: I32, end: I32, digitsAt: (at: I32, count: I32) => I64): void {
    const { code } = this;
    code.for('digit', start, end, 8, (at) => {
      const count = code.let('count', end.sub(at).min(8));
      this.shift(code.let('factor', powerOfTen(count).truncated()), digitsAt(at, count));
    });
  }

  /** Multiplies and adds. Both operands have under 32 bits. */
  private shift(factor: I64, digits: I64): void {
    const { code, low, high } = this;
    const carry = code.let('carry', low.and(LOW_HALF).mul(factor).add(digits).shrU(32));
    high.set(high.mul(factor).add(low.shrU(32).mul(factor).add(carry).shrU(32)));
    low.set(low.mul(factor).add(digits));
  }
}
