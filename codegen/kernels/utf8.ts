import type { I32 } from '../wasm/int.ts';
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

/** So many vectors share the test for ASCII, whose branch is hard to foretell in mixed text. */
const STRIDE = [0, 16, 32, 48];

/** Whether some bytes are valid UTF-8. It reads up to a vector beyond them. */
export const isUtf8 = routine('is_utf8', ['from', 'length'], (code, [from, length]) => {
  const bytes = (...values: number[]) => code.lanes(8, values);
  const [faults, previous] = ['faults', 'previous'].map((name) => code.variable(name, bytes(0)));
  const upper = (vector: Vec) => vector.as(16).shrU(4).as(8).and(bytes(15));
  const check = (before: Vec, current: Vec) => {
    const shifted = (back: number) =>
      before.shuffle(
        current,
        INDEXES.map((at) => at + 16 - back),
      );
    const one = code.let('earlier', shifted(1));
    const found = [upper(one), one.and(bytes(15)), upper(current)]
      .map((nibbles, part) => bytes(...tableFor(part)).swizzle(nibbles))
      .reduce((all, each) => all.and(each));
    // The top bit of a difference tells whether the byte was at least 0xe0, or 0xf0.
    const isLate = shifted(2)
      .subSaturatedU(bytes(0x60))
      .or(shifted(3).subSaturatedU(bytes(0x70)));
    faults.set(faults.or(found.xor(isLate.and(bytes(0x80)))));
  };
  const checkAll = (vectors: readonly Vec[]) => {
    code.when(vectors.reduce((any, each) => any.or(each), previous as Vec).bitmask(), () => {
      for (const [at, current] of vectors.entries()) check(vectors[at - 1] ?? previous, current);
    });
    previous.set(vectors[vectors.length - 1]);
  };
  const load = (at: I32, offset = 0) => code.let('current', memory.vec(8, at, offset).value);
  const [strides, whole] = [16 * STRIDE.length, 16].map((size) => code.let('whole', from.add(length.and(-size))));
  code.for('stride', from, strides, 16 * STRIDE.length, (at) => checkAll(STRIDE.map((offset) => load(at, offset))));
  code.for('vector', strides, whole, 16, (at) => checkAll([load(at)]));
  // The last vector ends in zeros, which show up a character that is cut short.
  checkAll([code.let('last', load(whole).and(bytes(...INDEXES).lt(Vec.splat(8, length.and(15)))))]);
  return faults.eq(bytes(0)).bitmask().eq(0xffff);
});
