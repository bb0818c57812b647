import { WRITING } from '../../../storage/kernels/writing-layout.ts';
import { divideUpperBits } from '../../values/long-division.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { type Output, spelling, wordOf } from './output.ts';

export const ZEROS = wordOf('00000000');
const E8 = 100_000_000;

/**
 * The digits of a number below 10^8, one in each byte, the first lowest. All lanes are halved at once:
 *
 *     12345678  →  1234 | 5678  →  12 | 34 | 56 | 78  →  1 | 2 | 3 | 4 | 5 | 6 | 7 | 8
 */
export function eightDigits(code: Code, number: I64): I64 {
  const halved = (lanes: I64, quotients: I64, divisor: number, bits: number): I64 => {
    const high = code.let('high', quotients);
    return code.let('lanes', high.or(lanes.sub(high.mul(divisor)).shl(bits)));
  };
  const whole = code.let('whole', number);
  const fours = halved(whole, whole.mul(109_951_163).shrU(40), 10_000, 32);
  const twos = halved(fours, fours.mul(10_486).shrU(20).and(0x7f_0000_007fn), 100, 16);
  return halved(twos, twos.mul(103).shrU(10).and(0x000f_000f_000f_000fn), 10, 8);
}

function writeLeading(out: Output, number: I64): void {
  const digits = eightDigits(out.code, number);
  const zeroBits = out.code.let(
    'zeroBits',
    digits
      .or(1n << 56n)
      .trailingZeros()
      .and(56),
  );
  out.word(digits.or(ZEROS).shrU(zeroBits), i32(8).sub(zeroBits.to(32).shrU(3)));
}

/** An unsigned number of at most `words` times eight digits. */
export function writeUnsigned(out: Output, number: I64, words = 3): void {
  const { code } = out;
  const long = () => {
    const high = code.let('high', number.divU(E8));
    writeUnsigned(out, high, words - 1);
    out.word(eightDigits(code, number.sub(high.mul(E8))).or(ZEROS), 8);
  };
  if (words === 1) writeLeading(out, number);
  else code.when(number.ltU(E8), () => writeLeading(out, number), long);
}

export function writeInteger(out: Output, value: I64): void {
  out.byte('-', value.lt(0));
  writeUnsigned(out, out.code.let('magnitude', value.abs()));
}

export const spellIntegers = spelling('spell_integers', 8, [], (out, address) =>
  writeInteger(out, out.code.let('value', memory.i64(address).value)),
);

export const writeBoolean = (out: Output, isFalse: I32): void =>
  out.word(select(isFalse, wordOf('false'), wordOf('true')), isFalse.add(4));

export const spellBooleans = spelling('spell_booleans', 8, [], (out, address) =>
  writeBoolean(out, out.code.let('isFalse', memory.i32(address).value.not())),
);

/** The digits of a number end here, and zeros come before them. */
export const DIGITS_END = WRITING.digits + 48;

/** Lays out the digits of an unsigned number of two words, and returns the place of the first. Zero has none. */
export function layOutDigits({ code, origins }: Output, lowWord: I64, highWord: I64): I32 {
  const [low, high] = [code.variable('low', lowWord), code.variable('high', highWord)];
  for (let at = WRITING.digits; at < DIGITS_END; at += 8) code.store(memory.i64(origins.digits.add(at)), ZEROS);
  const [first, digits] = [code.variable('first', i32(DIGITS_END)), code.variable('digits', i64(0))];
  code.loop('each_eight', (again) => {
    const { carried, rest } = divideUpperBits(code, high, low, E8);
    const quotient = code.let('quotient', rest.divU(E8));
    low.set(carried.or(quotient));
    digits.set(eightDigits(code, rest.sub(quotient.mul(E8))));
    first.set(first.sub(8));
    code.store(memory.i64(origins.digits.add(first)), digits.or(ZEROS));
    again.jumpIf(low.or(high).ne(0));
  });
  return code.let('first', first.add(digits.trailingZeros().to(32).shrU(3)));
}

/** Copies some of the digits that were laid out. */
export const copyDigits = (out: Output, start: I32, length: I32): void =>
  out.copy({ start: out.origins.digits.add(start), length });

export function writeDecimal(out: Output, low: I64, high: I64, scale: I32): void {
  const { code } = out;
  const sign = code.let('sign', high.shr(63));
  out.byte('-', high.lt(0));
  const carry = high.lt(0).and(low.not()).to(64);
  const first = layOutDigits(out, low.xor(sign).sub(sign), high.xor(sign).add(carry));
  const point = code.let('point', i32(DIGITS_END).sub(scale));
  const start = code.let('start', first.min(point.sub(1)));
  copyDigits(out, start, point.sub(start));
  out.byte('.', scale.ne(0));
  copyDigits(out, point, scale);
}

export const spellDecimals = spelling('spell_decimals', 16, ['scale'], (out, address, [scale]) => {
  const [low, high] = [0, 8].map((offset) => out.code.let('word', memory.i64(address, offset).value));
  writeDecimal(out, low, high, scale);
});
