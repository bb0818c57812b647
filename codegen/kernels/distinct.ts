import { VALUES } from '../../storage/kernels/values.ts';
import type { Code } from '../wasm/code.ts';
import { type I32, type I64, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';
import { Vec } from '../wasm/vec.ts';

/** A slot holds one more than a row, and above that some bits of its value's hash. */
const ROW_BITS = 17;

const FACTORS = [0x9e37_79b9_7f4a_7c15n, 0xc2b2_ae3d_27d4_eb4fn];

interface Bytes {
  readonly start: I32;
  readonly length: I32;
}

/** Without a `width`, the values have bounds. */
function valueAt(code: Code, row: I32, width: I32): Bytes {
  const [from, to] = [0, 4].map((offset) => memory.i32(row.shl(2), VALUES.bounds + offset).value);
  const start = code.let('start', select(width, row.mul(width), from));
  return { start, length: code.let('length', select(width, width, to.sub(start))) };
}

/** Visits a value sixteen bytes at a time. `blockOf` gives zeros for the bytes beyond it. */
function eachBlock(code: Code, length: I32, visit: (blockOf: (start: I32) => Vec) => void): void {
  const places = code.lanes(8, [...new Array(16).keys()]);
  const done = code.variable('done', i32(0));
  code.loop('each_block', (again) => {
    const within = code.let('within', places.lt(Vec.splat(8, length.sub(done).min(16))));
    visit((start) => memory.vec(8, start.add(done), VALUES.bytes).value.and(within));
    done.set(done.add(16));
    again.jumpIf(done.lt(length));
  });
}

function hashOf(code: Code, { start, length }: Bytes): I32 {
  const hash = code.variable('hash', length.to(64, true));
  eachBlock(code, length, (blockOf) => {
    const block = code.let('block', blockOf(start).as(64));
    const [low, high] = [0, 1].map((lane) => block.lane(lane) as I64);
    hash.set(hash.add(low).mul(FACTORS[0]).add(high).mul(FACTORS[1]));
    hash.set(hash.xor(hash.shrU(32)));
  });
  return code.let('hash', hash.mul(FACTORS[0]).shrU(32).to(32));
}

export const hashValues = routine('hash_values', ['count'], (code, [count]) => {
  code.for('row', 0, count, 1, (row) => {
    code.store(memory.i32(row.shl(2), VALUES.hashes), hashOf(code, valueAt(code, row, i32(0))));
  });
  return count;
});

/** Numbers the distinct values of a segment as they arrive, with a hash table of the rows in which they first occur. */
export const findDistinct = routine(
  'find_distinct',
  ['count', 'width', 'limit', 'slotMask'],
  (code, [count, width, limit, slotMask]) => {
    const idOf = (row: I32) => memory.u16(row.shl(1), VALUES.ids);
    const distinct = code.variable('distinct', i32(0));
    code.for('row', 0, count, 1, (row) => {
      const own = valueAt(code, row, width);
      const hash = hashOf(code, own);
      const slot = code.variable('slot', hash.and(slotMask));
      const held = memory.i32(slot.shl(2), VALUES.slots);
      code.block('placed', (placed) => {
        code.while('each_slot', held.value, () => {
          code.block('differs', (differs) => {
            differs.jumpIf(held.value.xor(hash).shrU(ROW_BITS));
            const first = code.let('first', held.value.and(2 ** ROW_BITS - 1).sub(1));
            const other = valueAt(code, first, width);
            differs.jumpIf(other.length.ne(own.length));
            eachBlock(code, own.length, (blockOf) => {
              differs.jumpIf(blockOf(own.start).eq(blockOf(other.start)).bitmask().ne(0xffff));
            });
            code.store(idOf(row), idOf(first).value);
            placed.jump();
          });
          slot.set(slot.add(1).and(slotMask));
        });
        code.when(distinct.eq(limit), () => code.return(i32(-1)));
        code.store(held, hash.and(-(2 ** ROW_BITS)).or(row.add(1)));
        code.store(memory.i32(distinct.shl(2), VALUES.firstRows), row);
        code.store(idOf(row), distinct);
        distinct.set(distinct.add(1));
      });
    });
    return distinct;
  },
);
