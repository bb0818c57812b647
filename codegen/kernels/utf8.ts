import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { Vec } from '../wasm/vec.ts';

/**
 * All that can be wrong with two neighbouring bytes, as the upper nibbles of the first, its lower nibbles, and the
 * upper nibbles of the second. Each fault is a bit in three tables, so three swizzles test 16 pairs: the method of
 * Keiser and Lemire. The last, two continuation bytes, is right exactly where a character has a third or fourth byte.
 */
const FAULTS: readonly (readonly [string, string, string])[] = [
  ['cdef', '*', '01234567cdef'], // A first byte with nothing to follow it.
  ['01234567', '*', '89ab'], // A continuation of nothing.
  ['c', '01', '89ab'], // Two bytes where one would do,
  ['e', '0', '89'], // and three where two would.
  ['e', 'd', 'ab'], // A surrogate.
  ['f', '456789abcdef', '9ab'], // Beyond U+10FFFF.
  ['f', '056789abcdef', '8'], // The same, or four bytes where three would do.
  ['89ab', '*', '89ab'],
];

const tableFor = (part: number): number[] =>
  [...'0123456789abcdef'].map((nibble) =>
    FAULTS.reduce((bits, fault, bit) => bits | (Number(fault[part] === '*' || fault[part].includes(nibble)) << bit), 0),
  );

const INDEXES = Array.from({ length: 16 }, (_, at) => at);

/** Whether some bytes are valid UTF-8. It reads up to a vector beyond them. */
export const isUtf8 = routine('is_utf8', ['from', 'length'], (code, [from, length]) => {
  const bytes = (...values: number[]) => code.lanes(8, values);
  const [faults, previous] = ['faults', 'previous'].map((name) => code.variable(name, bytes(0)));
  const upper = (vector: Vec) => vector.as(16).shrU(4).as(8).and(bytes(15));
  const check = (current: Vec) => {
    code.when(previous.or(current).bitmask(), () => {
      const [one, two, three] = [1, 2, 3].map((back) =>
        code.let(
          'earlier',
          previous.shuffle(
            current,
            INDEXES.map((at) => at + 16 - back),
          ),
        ),
      );
      const found = [upper(one), one.and(bytes(15)), upper(current)]
        .map((nibbles, part) => bytes(...tableFor(part)).swizzle(nibbles))
        .reduce((all, each) => all.and(each));
      const isAtLeast = (vector: Vec, least: number) => vector.and(bytes(least)).eq(bytes(least));
      faults.set(faults.or(found.xor(isAtLeast(two, 0xe0).or(isAtLeast(three, 0xf0)).and(bytes(0x80)))));
    });
    previous.set(current);
  };
  const whole = code.let('whole', from.add(length.and(-16)));
  code.for('vector', from, whole, 16, (at) => check(code.let('current', memory.vec(8, at).value)));
  // The last vector ends in zeros, which show up a character that is cut short.
  check(code.let('last', memory.vec(8, whole).value.and(bytes(...INDEXES).lt(Vec.splat(8, length.and(15))))));
  return faults.eq(bytes(0)).bitmask().eq(0xffff);
});
