import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import { bitsAt, lowBits, visitRuns } from './hybrid.ts';

/** So many bits fit a word wherever in a byte they start. */
const STEP_BITS = 56;

/** Goes over `count` bits a word at a time. */
function forWords(code: Code, count: I32, wordAt: (bit: I32) => I64, body: (bits: I64, done: I32) => void): void {
  code.for('word', 0, count, STEP_BITS, (done) =>
    body(code.let('bits', wordAt(done).and(lowBits(count.sub(done).min(STEP_BITS)))), done),
  );
}

/** Writes bits from bit `first` of a bitmap on, and zeros after them. */
function appendBits(code: Code, bitmap: I32, first: I32, count: I32, wordAt: (bit: I32) => I64): void {
  forWords(code, count, wordAt, (bits, done) => {
    const bit = code.let('bit', first.add(done));
    const cell = memory.i64(code.address('cell', bitmap.add(bit.shrU(3))));
    code.store(cell, cell.value.and(lowBits(bit.and(7))).or(bits.shl(bit.and(7).to(64))));
  });
}

/** Turns a hybrid of one-bit values, such as the levels of a flat column, into a bitmap. Returns 0, or `DAMAGED`. */
const readFlags = routine('read_flags', ['from', 'end', 'count', 'bitmap'], (code, [from, end, count, bitmap]) => {
  const filled = code.variable('filled', i32(0));
  const append = (length: I32, wordAt: (bit: I32) => I64) => {
    appendBits(code, bitmap, filled, length, wordAt);
    filled.set(filled.add(length));
  };
  visitRuns(code, [from, end, i32(1), i32(0), count], {
    repeated: (value, length) => append(length, () => select(value, i64(-1), i64(0))),
    packed: (address, _, length) => append(length, (bit) => bitsAt(address, bit)),
  });
  return i32(0);
});

/** The same for the levels of a struct's field. A bit is set where they are `level`, which is the highest. */
const readLevels = routine('read_levels', ['from', 'end', 'count', 'bitmap', 'level'], (code, args) => {
  const [from, end, count, bitmap, level] = args;
  const width = code.let('width', i32(32).sub(level.leadingZeros()));
  const filled = code.variable('filled', i32(0));
  const append = (length: I32, wordAt: (bit: I32) => I64) => {
    appendBits(code, bitmap, filled, length, wordAt);
    filled.set(filled.add(length));
  };
  const flagsAt = (address: I32, first: I32, length: I32): I64 => {
    const flags = code.variable('flags', i64(0));
    code.for('level', 0, code.let('levels', length.sub(first).min(STEP_BITS)), 1, (at) => {
      const own = bitsAt(address, code.let('bit', first.add(at).mul(width))).and(lowBits(width));
      flags.set(flags.or(own.to(32).eq(level).to(64).shl(at.to(64))));
    });
    return flags;
  };
  visitRuns(code, [from, end, width, i32(0), count], {
    repeated: (value, length) => append(length, () => select(value.eq(level), i64(-1), i64(0))),
    packed: (address, _, length) => append(length, (first) => flagsAt(address, first, length)),
  });
  return i32(0);
});

/** Sets a bit for each of some levels, in 16 bits each, that reaches `least`. */
const markLevels = routine('mark_levels', ['levels', 'count', 'least', 'bitmap', 'at'], (code, args) => {
  const [levels, count, least, bitmap, at] = args;
  const below = code.let('below', Vec.splat(16, least.sub(1)));
  appendBits(code, bitmap, at, count, (first) => {
    const address = code.address('levels', levels.add(first.shl(1)));
    const octet = (nth: number) =>
      below
        .lt(memory.vec(16, address, 16 * nth).value)
        .bitmask()
        .to(64)
        .shl(8 * nth);
    return Array.from({ length: STEP_BITS / 8 }, (_, nth) => octet(nth)).reduce((all, each) => all.or(each));
  });
  return count;
});

const copyFlags = routine('copy_flags', ['from', 'first', 'count', 'bitmap', 'at'], (code, args) => {
  const [from, first, count, bitmap, at] = args;
  appendBits(code, bitmap, at, count, (bit) => bitsAt(from, code.let('source', first.add(bit))));
  return count;
});

const setFlags = routine('set_flags', ['count', 'bitmap', 'at'], (code, [count, bitmap, at]) => {
  appendBits(code, bitmap, at, count, () => i64(-1));
  return count;
});

const countFlags = routine('count_flags', ['bitmap', 'first', 'count'], (code, [bitmap, first, count]) => {
  const ones = code.variable('ones', i32(0));
  const wordAt = (bit: I32) => bitsAt(bitmap, code.let('source', first.add(bit)));
  forWords(code, count, wordAt, (bits) => ones.set(ones.add(bits.popcount().to(32))));
  return ones;
});

const CELLS = { 1: memory.u8, 2: memory.u16, 4: memory.i32, 8: memory.i64 };

/** A page leaves out its NULLs. This moves its values apart to their rows, from the last, with a filler in the gaps. */
const spread = (size: 1 | 2 | 4 | 8) =>
  routine(`spread${8 * size}`, ['bitmap', 'first', 'count', 'present', 'values', 'filler'], (code, args) => {
    const [bitmap, first, count, present, values, fillerAt] = args;
    const cell = CELLS[size] as (address: I32) => MemoryCell<I32>;
    const filler = code.let('filler', cell(fillerAt).value);
    const [row, taken] = [code.variable('row', count), code.variable('taken', present)];
    code.while('each_row', row.gtU(taken), () => {
      row.set(row.sub(1));
      const isPresent = code.let('isPresent', bitsAt(bitmap, first.add(row)).to(32).and(1));
      taken.set(taken.sub(isPresent));
      code.store(cell(values.add(row.mul(size))), select(isPresent, cell(values.add(taken.mul(size))).value, filler));
    });
    return count;
  });

/** Repeats the eight bytes at `pattern`, up to the next whole vector. */
const fill = routine('fill', ['out', 'bytes', 'pattern'], (code, [out, bytes, pattern]) => {
  const lanes = code.let('lanes', Vec.splat(64, memory.i64(pattern).value));
  code.for('vector', out, code.let('end', out.add(bytes)), 16, (at) => code.store(memory.vec(64, at), lanes));
  return bytes;
});

export const NULL_KERNELS = [
  readFlags,
  readLevels,
  markLevels,
  copyFlags,
  setFlags,
  countFlags,
  ...([1, 2, 4, 8] as const).map(spread),
  fill,
];
