import { TEXT } from '../../storage/kernels/text.ts';
import type { BranchLabel, Code } from '../wasm/code.ts';
import { F64 } from '../wasm/float.ts';
import { type I32, type I64, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';

const inEachByte = (byte: number): bigint => BigInt(byte) * 0x0101_0101_0101_0101n;

/**
 * The number that one to eight digits spell. The first is the lowest byte of a word, so a shift drops what follows
 * them. Each multiplication then joins neighbours:
 *
 *     '7' '2' '5' '|' …   ->   … 0  7  2  5   ->   … 07  25   ->   0000  0725   ->   725
 */
export function fewDigitsAt(code: Code, start: I32, count: I32, decline: BranchLabel): I64 {
  const word = memory.i64(start, TEXT.text).value.xor(inEachByte(0x30));
  const digits = code.let('digits', word.shl(i32(64).sub(count.shl(3)).to(64, true)));
  // Adding 0x76 carries into the top bit of each byte that exceeds 9.
  decline.jumpIf(digits.add(inEachByte(0x76)).or(digits).and(inEachByte(0x80)).ne(0));
  const join = (lanes: I64, bits: bigint, factor: bigint): I64 => lanes.mul((factor << bits) + 1n).shrU(bits);
  const pairs = join(digits, 8n, 10n).and(0x00ff_00ff_00ff_00ffn);
  const fours = join(pairs, 16n, 100n).and(0x0000_ffff_0000_ffffn);
  return code.let('number', join(fours, 32n, 10_000n));
}

/** The number that one or more digits spell. It is exact if it is safe. */
export function digitsAt(code: Code, start: I32, end: I32, decline: BranchLabel): F64 {
  const head = code.let('head', end.sub(start).sub(1).and(7).add(1));
  const value = code.variable('value', F64.from(fewDigitsAt(code, start, head, decline)));
  code.for('digit', start.add(head), end, 8, (at) => {
    value.set(value.mul(1e8).add(F64.from(fewDigitsAt(code, at, i32(8), decline))));
  });
  return value;
}

export const powerOfTen = (exponent: I32): F64 => memory.f64(exponent.shl(3), TEXT.powers).value;
