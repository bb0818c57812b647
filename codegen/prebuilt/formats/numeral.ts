import { eightDigits, ZEROS } from '../../kernels/writing/digits.ts';
import { wordOf } from '../../kernels/writing/output.ts';
import type { Text } from '../../values/native.ts';
import type { Code } from '../../wasm/code.ts';
import type { F64 } from '../../wasm/float.ts';
import { type I32, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { byteOf } from '../characters.ts';
import type { Site } from '../site.ts';

/** A double has at most 767 digits, which are worked out in *limbs* of eight. */
const NUMERAL = {
  isNegative: 0,
  isFinite: 4,
  start: 8,
  count: 12,
  point: 16,
  float: 24,
  limbs: 32,
  digits: 440,
} as const;

const [ZERO, LIMB] = [byteOf('0'), 100_000_000];

/**
 * A number as decimal digits in a site's working memory. There are `count` from `start` on, with no zero at either end,
 * and `point` of them stand before the point: 1200 is `12` with 4, and 0.05 is `5` with -1. Zero has none, and 0.
 * The digits of a number that is not finite spell `NaN` or `Infinity`.
 */
export class Numeral {
  constructor(
    readonly code: Code,
    readonly address: I32,
  ) {}

  get(field: keyof typeof NUMERAL): I32 {
    return memory.i32(this.address, NUMERAL[field]).value;
  }

  set(fields: Partial<Record<keyof typeof NUMERAL, I32>>): void {
    for (const [field, value] of Object.entries(fields))
      this.code.store(memory.i32(this.address, NUMERAL[field as keyof typeof NUMERAL]), value);
  }

  /** The character at any position, which is a zero beyond either end. */
  digit(position: I32): I32 {
    const isInside = position.ltU(this.get('count'));
    return select(isInside, memory.u8(this.get('start').add(select(isInside, position, i32(0)))).value, i32(ZERO));
  }

  /** Drops the zeros at both ends. */
  trim(): void {
    const [start, count, point] = [this.get('start'), this.get('count'), this.get('point')];
    const isZeroAt = (position: I32) => count.ne(0).and(this.digit(position).eq(ZERO));
    this.code.while('each_leading', isZeroAt(i32(0)), () =>
      this.set({ start: start.add(1), count: count.sub(1), point: point.sub(1) }),
    );
    this.code.while('each_trailing', isZeroAt(count.sub(1)), () => this.set({ count: count.sub(1) }));
    this.set({ point: select(count, point, i32(0)) });
  }

  /** Makes it NaN or an infinity, and returns from the routine. */
  returnSpecial(isNaNumber: I32): void {
    const length = select(isNaNumber, i32(3), i32(8));
    this.code.store(memory.i64(this.address, NUMERAL.digits), select(isNaNumber, wordOf('NaN'), wordOf('Infinity')));
    this.set({
      isFinite: i32(0),
      count: length,
      point: length,
      isNegative: this.get('isNegative').and(isNaNumber.not()),
    });
    this.code.return(i32(0));
  }
}

/** Reads what a cast to text has written, or digits of another base in capitals. */
const loadText = routine('numeral_of_text', ['numeral', 'text', 'end'], (code, [address, text, end]) => {
  const numeral = new Numeral(code, address);
  const start = code.let('start', address.add(NUMERAL.digits));
  const at = code.variable('at', text);
  const byte = memory.u8(at).value;
  numeral.set({ isNegative: byte.eq(byteOf('-')), isFinite: i32(1), start });
  at.set(at.add(numeral.get('isNegative')));
  code.when(byte.eq(byteOf('N')).or(byte.eq(byteOf('I'))), () => numeral.returnSpecial(byte.eq(byteOf('N'))));
  const [count, point, exponent] = [0, -1, 0].map((initial) => code.variable('counter', i32(initial)));
  code.block('mantissa', (done) =>
    code.while('each_digit', at.ltU(end), () => {
      done.jumpIf(byte.eq(byteOf('e')));
      code.store(memory.u8(start.add(count)), byte);
      code.when(
        byte.eq(byteOf('.')),
        () => point.set(count),
        () => count.set(count.add(1)),
      );
      at.set(at.add(1));
    }),
  );
  code.when(at.ltU(end), () => {
    code.for('digit', at.add(2), end, 1, (each) => exponent.set(exponent.mul(10).add(memory.u8(each).value.sub(ZERO))));
    exponent.set(select(memory.u8(at, 1).value.eq(byteOf('-')), i32(0).sub(exponent), exponent));
  });
  numeral.set({ count, point: select(point.lt(0), count, point).add(exponent) });
  numeral.trim();
  return i32(0);
});

/** A double is m × 2^e. For a negative e that is m × 5^-e, with the point -e digits from its end. */
const loadFloat = routine('numeral_of_float', ['numeral'], (code, [address]) => {
  const numeral = new Numeral(code, address);
  const bits = code.let('bits', memory.i64(address, NUMERAL.float).value);
  const [start, limbs] = [NUMERAL.digits, NUMERAL.limbs].map((offset) => code.let('array', address.add(offset)));
  numeral.set({ isNegative: bits.lt(0), isFinite: i32(1), start });
  const [biased, fraction] = [code.let('biased', bits.shrU(52).to(32).and(0x7ff)), bits.and(2n ** 52n - 1n)];
  code.when(biased.eq(0x7ff), () => numeral.returnSpecial(fraction.ne(0)));
  const carry = code.variable('carry', fraction.or(biased.ne(0).to(64).shl(52)));
  const exponent = code.let(
    'exponent',
    select(carry.not(), i32(0), biased.max(1).sub(1075).add(carry.trailingZeros().to(32))),
  );
  carry.set(carry.shrU(carry.trailingZeros()));
  const [size, left] = [code.variable('size', i32(0)), code.variable('left', exponent.abs())];
  const storeLimb = (offset: I32) => {
    code.store(memory.i32(limbs.add(offset)), carry.remU(LIMB).to(32));
    carry.set(carry.divU(LIMB));
  };
  code.block('multiplied', (done) =>
    code.loop('each_factor', (again) => {
      code.while('each_new_limb', carry.ne(0), () => {
        storeLimb(size);
        size.set(size.add(4));
      });
      done.jumpIf(left.not());
      // A limb times 5^15 fits 64 bits.
      const power = code.let('power', left.min(15));
      const ofFive = [1, 2, 4, 8]
        .map((bit) => select(power.and(bit), i64(5 ** bit), i64(1)))
        .reduce((a, b) => a.mul(b));
      const factor = code.let('factor', select(exponent.lt(0), ofFive, i64(1).shl(power.to(64))));
      code.for('limb', 0, size, 4, (offset) => {
        carry.set(carry.add(memory.i32(limbs.add(offset)).value.to(64).mul(factor)));
        storeLimb(offset);
      });
      left.set(left.sub(power));
      again.jump();
    }),
  );
  code.for('limb', 0, size, 4, (offset) => {
    const limb = memory.i32(limbs.add(size.sub(offset).sub(4))).value;
    code.store(memory.i64(start.add(offset.shl(1))), eightDigits(code, limb.to(64)).or(ZEROS));
  });
  numeral.set({ count: size.shl(1), point: size.shl(1).add(exponent.min(0)) });
  numeral.trim();
  return i32(0);
});

export const loadNumeral = (site: Site, text: Text): I32 => site.call(loadText, site.scratch, text.address, text.end);

export function loadDouble(site: Site, value: F64): void {
  site.code.store(memory.f64(site.scratch, NUMERAL.float), value);
  site.call(loadFloat, site.scratch);
}

/** Keeps so many of a finite number's digits. A half goes to the even digit, or else away from zero. */
export const roundNumeral = routine(
  'round_numeral',
  ['numeral', 'kept', 'isToEven'],
  (code, [address, kept, isToEven]) => {
    const numeral = new Numeral(code, address);
    const [start, count] = [numeral.get('start'), numeral.get('count')];
    code.when(kept.ge(count), () => code.return(i32(0)));
    const next = code.let('next', numeral.digit(kept));
    const staysEven = isToEven
      .and(next.eq(ZERO + 5))
      .and(count.eq(kept.add(1)))
      .and(numeral.digit(kept.sub(1)).and(1).not());
    const goesUp = code.let('goesUp', next.ge(ZERO + 5).and(staysEven.not()));
    numeral.set({ count: kept.max(0) });
    code.when(goesUp, () => {
      code.while('each_nine', numeral.digit(count.sub(1)).eq(ZERO + 9), () => numeral.set({ count: count.sub(1) }));
      code.when(count.not(), () => {
        code.store(memory.u8(start), i32(ZERO));
        numeral.set({ count: i32(1), point: numeral.get('point').add(1) });
      });
      const last = memory.u8(start.add(count).sub(1));
      code.store(last, last.value.add(1));
    });
    numeral.trim();
    return i32(0);
  },
);
