import { POWERS } from '../../../ir/types/forms/powers-of-ten.ts';
import { WRITING } from '../../../storage/kernels/writing-layout.ts';
import type { Code } from '../../wasm/code.ts';
import type { F64 } from '../../wasm/float.ts';
import { type I32, type I64, Int, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { upperProduct } from '../words.ts';
import { copyDigits, DIGITS_END, eightDigits, layOutDigits, ZEROS } from './digits.ts';
import { type Output, spelling, wordOf } from './output.ts';

export interface FloatFormat {
  readonly fractionBits: number;
  /** What to take from the stored exponent for that of the fraction as an integer. */
  readonly bias: number;
  /** From this many digits before the point on, there is an exponent. */
  readonly reliableDigits: number;
  /** Whether the greater of two decimals that are equally near is taken, and not the even one. */
  readonly roundsUp: boolean;
  bitsOf(magnitude: F64): I64;
}

export const singleBits = (value: F64): I32 => new Int(32, (m) => m.i32.reinterpret(m.f32.demote(value.build(m))));

/** The top word of a product with a power of ten. It is made odd if anything was cut off. */
function scaled(code: Code, power: I32, factor: I64): I64 {
  const [low, high] = [0, 8].map((offset) => code.let('power', memory.i64(power, WRITING.powers + offset).value));
  const number = code.let('number', factor);
  const carried = code.let('carried', upperProduct(code, low, number));
  const middle = code.let('middle', high.mul(number).add(carried));
  const top = upperProduct(code, high, number).add(middle.ltU(carried).to(64));
  return code.let('scaled', top.or(middle.gtU(1).to(64)));
}

/**
 * The shortest decimal that reads back as a positive float, by Giulietti's Schubfach method. The interval that rounds to
 * the float is scaled to a width from 1 to 10. It then holds at most one multiple of ten, which is the answer, and else
 * one of the two integers beside the float. All of this is counted in quarters.
 */
function shortestDecimal({ code, origins }: Output, bits: I64, format: FloatFormat): { digits: I64; exponent: I32 } {
  const hidden = 1n << BigInt(format.fractionBits);
  const stored = code.let('stored', bits.shrU(format.fractionBits).to(32));
  const fraction = code.let('fraction', bits.and(hidden - 1n));
  const quarters = code.let('quarters', select(stored, fraction.or(hidden), fraction).shl(2));
  const twos = code.let('twos', stored.max(1).sub(format.bias));
  // The float below a power of two is only half as far away.
  const isLopsided = code.let('isLopsided', fraction.not().and(stored.gt(1)));
  // The factors are log10(2) and log10(4/3) in 22 bits, and log2(10) in 19.
  const exponent = code.let('exponent', twos.mul(1_262_611).sub(isLopsided.mul(524_031)).shr(22));
  const shift = code.let('shift', twos.add(exponent.mul(-1_741_647).shr(19)).add(1).to(64));
  const power = code.let('power', i32(-POWERS.least).sub(exponent).shl(4).add(origins.powers));
  const [below, middle, above] = [quarters.sub(2).add(isLopsided.to(64)), quarters, quarters.add(2)].map((each) =>
    scaled(code, power, each.shl(shift)),
  );
  const [lower, upper] = [below.add(bits.and(1)), above.sub(bits.and(1))].map((end) => code.let('end', end));
  const [ones, tens] = [middle.shrU(2), middle.divU(40).mul(10)].map((each) => code.let('floor', each));
  const [holdsTen, holdsNextTen] = [lower.leU(tens.shl(2)), tens.add(10).shl(2).leU(upper)];
  const [holdsOne, holdsNextOne] = [lower.leU(ones.shl(2)), ones.add(1).shl(2).leU(upper)];
  const isNextNearer = middle
    .and(3)
    .add(format.roundsUp ? 1 : ones.and(1))
    .gtU(2);
  const nearest = ones.add(select(holdsOne.eq(holdsNextOne), isNextNearer, holdsNextOne).to(64));
  const isShorter = holdsTen.ne(holdsNextTen).and(ones.geU(10));
  return { digits: code.let('digits', select(isShorter, tens.add(holdsNextTen.mul(10).to(64)), nearest)), exponent };
}

/** A whole number gets `.0` unless it is to be `bare`. */
export function writePositive(out: Output, magnitude: F64, format: FloatFormat, isBare: I32): void {
  const { code, origins } = out;
  const { digits, exponent } = shortestDecimal(out, code.let('bits', format.bitsOf(magnitude)), format);
  const first = layOutDigits(out, digits, i64(0));
  const [end, point] = [code.variable('end', i32(DIGITS_END)), code.let('point', exponent.add(DIGITS_END))];
  code.store(memory.vec(8, origins.digits.add(end)), code.lanes(8, [0x30]));
  code.loop('each_zeros', (again) => {
    const zeros = code.let(
      'zeros',
      memory
        .i64(origins.digits.add(end.sub(8)))
        .value.xor(ZEROS)
        .leadingZeros()
        .to(32)
        .shrU(3),
    );
    end.set(end.sub(zeros));
    again.jumpIf(zeros.eq(8));
  });
  const writeParts = (start: I32, split: I32) => {
    copyDigits(out, start, split.sub(start));
    out.byte('.', end.gt(split));
    copyDigits(out, split, end.sub(split).max(0));
  };
  const power = code.let('power', point.sub(first).sub(1));
  code.when(
    power.ge(-4).and(power.lt(format.reliableDigits)),
    () => {
      writeParts(code.let('start', first.min(point.sub(1))), point);
      out.text('.0', end.le(point).and(isBare.not()).shl(1));
    },
    () => {
      writeParts(first, code.let('split', first.add(1)));
      out.word(select(power.lt(0), wordOf('e-'), wordOf('e+')), 2);
      const length = code.let('length', power.abs().ge(100).add(2));
      out.word(eightDigits(code, power.abs().to(64)).or(ZEROS).shrU(i32(8).sub(length).shl(3).to(64)), length);
    },
  );
}

/**
 * Floats as casts to text write them. So that they are read back as floats, whole numbers get `.0` in CSV, and -0 does
 * in JSON too. JSON has NaN and Infinity only as strings.
 */
const spellFloats = (name: string, format: FloatFormat) =>
  spelling(name, 8, ['isJson'], (out, address, [isJson]) => {
    const { code } = out;
    const value = code.let('value', memory.f64(address).value);
    const [magnitude, isNegative] = [code.let('magnitude', value.apply('abs')), value.bitPattern().lt(0)];
    code.when(
      magnitude.lt(Infinity),
      () => {
        out.byte('-', isNegative);
        const writeZero = () => out.text('0.0', select(isJson.and(isNegative.not()), i32(1), i32(3)));
        code.when(magnitude.eq(0), writeZero, () => writePositive(out, magnitude, format, isJson));
      },
      () => {
        out.byte('"', isJson);
        out.byte('-', value.lt(0));
        out.word(select(value.isNaN(), wordOf('NaN'), wordOf('Infinity')), select(value.isNaN(), i32(3), i32(8)));
        out.byte('"', isJson);
      },
    );
  });

export const DOUBLES: FloatFormat = {
  fractionBits: 52,
  bias: 1075,
  reliableDigits: 15,
  roundsUp: false,
  bitsOf: (magnitude) => magnitude.bitPattern(),
};

export const REALS: FloatFormat = {
  fractionBits: 23,
  bias: 150,
  reliableDigits: 6,
  roundsUp: true,
  bitsOf: (magnitude) => singleBits(magnitude).to(64, true),
};

export const FLOAT_KERNELS = [spellFloats('spell_doubles', DOUBLES), spellFloats('spell_reals', REALS)];
