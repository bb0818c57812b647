import { MAX_NARROW_WIDTH } from '../../../ir/formats/bits.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { Vec } from '../../wasm/vec.ts';
import { bitsAt, lesserU, lowBits, visitRuns } from './hybrid.ts';

const CELLS = { 1: memory.u8, 2: memory.u16, 4: memory.i32 };

/**
 * Unpacks four codes of a width that is known only at run time, of which the first starts `lead` bits after an address.
 * A swizzle gives each lane the bytes of its code, and a multiplication stands in for a shift by each lane's own count.
 */
function unpacker(code: Code, width: I32, lead: I32): (address: I32) => Vec {
  const lanes = (...values: number[]) => code.lanes(32, values);
  const bits = code.let(
    'bits',
    Vec.splat(32, width)
      .mul(lanes(0, 1, 2, 3))
      .add(Vec.splat(32, lead)),
  );
  const bytes = code.let('bytes', bits.shrU(3).mul(lanes(0x01010101)).add(lanes(0x03020100)));
  const powers = code.lanes(8, [128, 64, 32, 16, 8, 4, 2, 1]);
  const factors = code.let(
    'factors',
    powers
      .swizzle(bits.and(lanes(7)))
      .as(32)
      .and(lanes(0xff)),
  );
  const mask = code.let('mask', Vec.splat(32, lowBits(width).to(32)));
  return (address) => memory.vec(32, address).value.swizzle(bytes).mul(factors).shrU(7).and(mask);
}

/**
 * Lays the codes of a hybrid out in lanes of 2 or 4 bytes, and returns the largest, or `DAMAGED`. A code that does not
 * fit becomes all ones. It may write a vector before the first code if it skips any, and two after the last.
 */
const readCodes = (size: 2 | 4) =>
  routine(`read_codes${8 * size}`, ['from', 'end', 'width', 'skip', 'count', 'out'], (code, args) => {
    const [, , width, , , out] = args;
    const [shape, most] = size === 2 ? ([16, 0xffff] as const) : ([32, 0x7fffffff] as const);
    const middle = code.let('middle', width.shrU(1));
    const [low, high] = [i32(0), width.shl(2).and(7)].map((lead) => unpacker(code, width, lead));
    const next = code.variable('next', out);
    const advance = (count: I32) => code.let('stop', next.add(count.mul(size)));
    visitRuns(code, args, {
      repeated(value, count) {
        const [lanes, stop] = [code.let('lanes', Vec.splat(shape, lesserU(value, i32(most)))), advance(count)];
        code.for('copies', next, stop, 16, (at) => code.store(memory.vec(shape, at), lanes));
        next.set(stop);
      },
      packed(address, first, count) {
        const stop = advance(count);
        const inLanes = () => {
          const group = code.variable('group', address.add(first.shrU(3).mul(width)));
          code.for('group', next.sub(first.and(7).mul(size)), stop, 8 * size, (at) => {
            const halves = [low(group), high(group.add(middle))];
            if (size === 4) for (const [i, half] of halves.entries()) code.store(memory.vec(32, at, 16 * i), half);
            else {
              const [a, b] = halves.map((half) => half.minU(code.lanes(32, [most])));
              code.store(memory.vec(16, at), a.shuffle(b, [0, 2, 4, 6, 8, 10, 12, 14]));
            }
            group.set(group.add(width));
          });
        };
        const singly = () =>
          code.for('code', 0, count, 1, (i) => {
            const value = code.let('value', bitsAt(address, first.add(i).mul(width)).and(lowBits(width)).to(32));
            code.store(CELLS[size](next.add(i.mul(size))), lesserU(value, i32(most)));
          });
        code.when(width.leU(MAX_NARROW_WIDTH), inLanes, singly);
        next.set(stop);
      },
    });
    return largestBetween(code, shape, out, next);
  });

/** The greatest of some unsigned codes is the complement of the least of their complements. */
function largestBetween(code: Code, shape: 16 | 32, from: I32, end: I32): I32 {
  const ones = code.lanes(shape, [-1]);
  const least = code.variable('least', ones);
  code.store(memory.vec(shape, end), code.lanes(shape, [0]));
  code.for('vector', from, end, 16, (at) => least.set(least.minU(memory.vec(shape, at).value.xor(ones))));
  const largest = code.variable('largest', i32(0));
  for (let lane = 0; lane < 128 / shape; lane++)
    largest.set(largest.max((least.lane(lane) as I32).xor(-1).and(2 ** Math.min(shape, 31) - 1)));
  return largest;
}

/** Codes share the loop's test and branch. */
const UNROLLED = 8;

/** Replaces each code by its entry of a table. The codes must be followed by a vector or two of zeros. */
const lookUp = (codeSize: 2 | 4, entrySize: 1 | 2 | 4 | 8) =>
  routine(`look_up${8 * codeSize}_${8 * entrySize}`, ['codes', 'count', 'table', 'out'], (code, args) => {
    const [codes, count, table, out] = args;
    const end = code.let('end', codes.add(count.mul(codeSize)));
    for (const offset of [0, 16]) code.store(memory.vec(8, end, offset), code.lanes(8, [0]));
    const next = code.variable('next', out);
    const cell = (entrySize === 8 ? memory.i64 : CELLS[entrySize]) as (
      address: I32,
      offset?: number,
    ) => MemoryCell<I32>;
    code.for('codes', codes, end, UNROLLED * codeSize, (at) => {
      for (let i = 0; i < UNROLLED; i++) {
        const entry = CELLS[codeSize](at, i * codeSize).value.shl(Math.log2(entrySize));
        code.store(cell(next, i * entrySize), cell(table.add(entry)).value);
      }
      next.set(next.add(UNROLLED * entrySize));
    });
    return count;
  });

/** The same for a table of at most 16 bytes, which is one swizzle for 16 codes. */
const lookUpInLanes = routine('look_up_in_lanes', ['codes', 'count', 'table', 'out'], (code, args) => {
  const [codes, count, table, out] = args;
  const entries = code.let('entries', memory.vec(8, table).value);
  code.for('codes', 0, count, 16, (i) => {
    const [low, high] = [0, 16].map((offset) => memory.vec(16, codes.add(i.shl(1)), offset).value);
    code.store(memory.vec(8, out.add(i)), entries.swizzle(low.narrowedUnsigned(high)));
  });
  return count;
});

export const CODE_KERNELS = [
  readCodes(2),
  readCodes(4),
  ...([1, 2, 4, 8] as const).map((entrySize) => lookUp(2, entrySize)),
  lookUp(4, 4),
  lookUp(4, 8),
  lookUpInLanes,
];
