import { DIGIT_BITS, HEADER, NAN_BITS } from '../../ir/types/nested/packed.ts';
import type { Code } from '../wasm/code.ts';
import { F64 } from '../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine, type WasmRoutine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';
import { Wide } from './wide.ts';

// The elements of lists, structs and maps, as `ir/types/nested/packed.ts` lays them out. Like the routines for text,
// these read and write up to 15 bytes past the end.

export const byteAt = (address: I32): I32 => memory.u8(address).value;

/** A 1 for each of 16 bytes that closes a text or needs an escape. */
export const controlsAt = (code: Code, address: I32): I32 =>
  memory
    .vec(8, address)
    .value.and(code.lanes(8, [-2]))
    .eq(code.lanes(8, [0]))
    .bitmask();

/** The address of the first such byte from here on. There must be one. */
export function firstControl(code: Code, from: I32): I32 {
  const at = code.variable('at', from);
  const found = code.variable('found', controlsAt(code, at));
  code.while('each_block', found.not(), () => {
    at.set(at.add(16));
    found.set(controlsAt(code, at));
  });
  return code.let('control', at.add(found.trailingZeros()));
}

/** The number of digits after an integer's header. */
export const digitCount = (header: I32): I32 => {
  const offset = header.sub(HEADER.zero);
  return offset.xor(offset.shr(31));
};

/** The address after the element that starts here. */
export const elementEnd = routine('element_end', ['start'], (code, [start]) => {
  const [at, depth] = [code.variable('at', start), code.variable('depth', i32(0))];
  code.loop('each_header', (again) => {
    const header = code.let('header', byteAt(at));
    at.set(at.add(1));
    code.when(
      header.gtU(HEADER.nested),
      () => at.set(at.add(select(header.eq(HEADER.null), i32(0), digitCount(header)))),
      () => {
        depth.set(depth.add(header.eq(HEADER.nested)).sub(header.eq(HEADER.close)));
        code.when(header.eq(HEADER.text), () =>
          code.loop('each_control', (further) => {
            const control = firstControl(code, at);
            at.set(control.add(1));
            further.jumpIf(byteAt(control));
          }),
        );
      },
    );
    again.jumpIf(depth);
  });
  return at;
});

/** The address after some elements, or `end` if there are fewer. */
export const skipElements = routine('skip_elements', ['from', 'end', 'count'], (code, [from, end, count], module) => {
  const [at, left] = [code.variable('at', from), code.variable('left', count)];
  code.while('each_element', left.gt(0).and(at.ltU(end)), () => {
    at.set(module.call(code, elementEnd, at));
    left.set(left.sub(1));
  });
  return at;
});

export const countElements = routine('count_elements', ['from', 'end'], (code, [from, end], module) => {
  const [at, count] = [code.variable('at', from), code.variable('count', i32(0))];
  code.while('each_element', at.ltU(end), () => {
    at.set(module.call(code, elementEnd, at));
    count.set(count.add(1));
  });
  return count;
});

/** The integer whose header is here, if it fits 64 bits. */
export const readInteger: WasmRoutine<I64> = {
  name: 'read_integer',
  parameters: ['start'],
  returns: i64(0),
  body(code, [start]) {
    const header = code.let('header', byteAt(start));
    const value = code.variable('value', header.sub(HEADER.zero).shr(31).to(64));
    const end = code.let('end', start.add(1).add(digitCount(header)));
    code.for('digit', start.add(1), end, 1, (at) => value.set(value.shl(DIGIT_BITS).or(byteAt(at).to(64))));
    return value;
  },
};

export const SHORT_DIGITS = 4;

/** The same without a branch, if the integer has at most so many digits: their lengths vary, and a loop would mispredict. */
export function readShort(code: Code, start: I32, digits: I32): I32 {
  const word = code.let('word', memory.i64(start).value.shrU(8).to(32));
  const pairs = code.let('pairs', word.and(0x007f007f).shl(DIGIT_BITS).or(word.shrU(8).and(0x007f007f)));
  const sign = byteAt(start)
    .sub(HEADER.zero)
    .shr(31)
    .shl(SHORT_DIGITS * DIGIT_BITS);
  const all = sign.or(pairs.and(0xffff).shl(2 * DIGIT_BITS)).or(pairs.shrU(16));
  return all.shr(i32(SHORT_DIGITS).sub(digits).mul(DIGIT_BITS));
}

export function readWide(code: Code, start: I32): Wide {
  const header = code.let('header', byteAt(start));
  const sign = header.sub(HEADER.zero).shr(31).to(64);
  const [low, high] = [code.variable('low', sign), code.variable('high', sign)];
  code.for('digit', start.add(1), code.let('end', start.add(1).add(digitCount(header))), 1, (at) => {
    high.set(high.shl(DIGIT_BITS).or(low.shrU(64 - DIGIT_BITS)));
    low.set(low.shl(DIGIT_BITS).or(byteAt(at).to(64)));
  });
  return new Wide(low, high);
}

/** The double that an element's integer stands for. That must be in a local. */
export function doubleOfKey(key: I64): F64 {
  const bits = key.abs().or(key.and(-(2n ** 63n)));
  return new F64((m) => m.f64.reinterpret(bits.build(m)));
}

/** The reverse, for a double in a local. */
export function keyOfDouble(code: Code, value: F64): I64 {
  const size = code.let('size', value.apply('abs').bitPattern());
  return code.let('key', select(value.isNaN(), i64(NAN_BITS), select(value.lt(0), i64(0).sub(size), size)));
}

/** No integer takes more. */
export const MAX_INTEGER_BYTES = 20;

/** Writes an integer as an element, and returns the address after it. */
export function writeInteger(code: Code, start: I32, value: I64 | Wide): I32 {
  const low = code.variable('low', value instanceof Wide ? value.low : value);
  const high = value instanceof Wide ? code.variable('high', value.high) : undefined;
  const sign = code.let('sign', (high ?? low).shr(63));
  const bitsIn = (word: I64) => i32(64).sub(word.xor(sign).leadingZeros().to(32));
  const bits = high ? select(high.ne(sign), bitsIn(high).add(64), bitsIn(low)) : bitsIn(low);
  const digits = code.let('digits', bits.add(DIGIT_BITS - 1).divU(DIGIT_BITS));
  code.store(memory.u8(start), digits.xor(sign.to(32)).add(HEADER.zero));
  const at = code.variable('at', start.add(digits));
  code.while('each_digit', at.gtU(start), () => {
    code.store(memory.u8(at), low.to(32).and(0x7f));
    low.set(high ? low.shrU(DIGIT_BITS).or(high.shl(64 - DIGIT_BITS)) : low.shr(DIGIT_BITS));
    high?.set(high.shr(DIGIT_BITS));
    at.set(at.sub(1));
  });
  return code.let('end', start.add(digits).add(1));
}

/** The most digits of an integer of 32 bits. */
const WORD_DIGITS = 5;

/** The same for such an integer, without a branch. It stores eight bytes. */
export function writeWord(code: Code, start: I32, word: I32): I32 {
  const sign = code.let('sign', word.shr(31));
  const digits = code.let(
    'digits',
    i32(32 + DIGIT_BITS - 1)
      .sub(word.xor(sign).leadingZeros())
      .divU(DIGIT_BITS),
  );
  const bits = code.let('bits', word.to(64).shl(i32(WORD_DIGITS).sub(digits).mul(DIGIT_BITS).to(64)));
  const digit = (nth: number) =>
    bits
      .shrU(DIGIT_BITS * (WORD_DIGITS - nth))
      .and(0x7f)
      .shl(8 * nth);
  const header = digits.xor(sign).add(HEADER.zero).to(64);
  code.store(
    memory.i64(start),
    [1, 2, 3, 4, 5].reduce((all, nth) => all.or(digit(nth)), header),
  );
  return code.let('end', start.add(digits).add(1));
}

/** The bytes that a text takes between its header and its close. */
export const escapedLength = routine('escaped_length', ['from', 'length'], (code, [from, length]) => {
  const total = code.variable('total', length);
  code.for('at', 0, length, 16, (at) => {
    const within = i32(1).shl(length.sub(at).min(16)).sub(1);
    total.set(total.add(controlsAt(code, from.add(at)).and(within).popcount()));
  });
  return total;
});

/** Copies a text with its escapes, and returns the address after the copy. */
export const writeEscaped = routine('write_escaped', ['to', 'from', 'length'], (code, [to, from, length]) => {
  const out = code.variable('out', to);
  code.for('at', 0, length, 1, (at) => {
    const byte = code.let('byte', byteAt(from.add(at)));
    const isControl = code.let('isControl', byte.leU(HEADER.escape));
    code.store(memory.u8(out), i32(HEADER.escape));
    code.store(memory.u8(out.add(isControl)), byte.add(isControl));
    out.set(out.add(isControl).add(1));
  });
  return out;
});

/** Copies a text up to its close without the escapes, and returns the address after the copy. */
export const readEscaped = routine('read_escaped', ['to', 'from'], (code, [to, from]) => {
  const [out, at] = [code.variable('out', to), code.variable('at', from)];
  code.while('each_byte', byteAt(at), () => {
    const isEscape = code.let('isEscape', byteAt(at).eq(HEADER.escape));
    code.store(memory.u8(out), byteAt(at.add(isEscape)).sub(isEscape));
    at.set(at.add(isEscape).add(1));
    out.set(out.add(1));
  });
  return out;
});
