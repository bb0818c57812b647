import { VALUES } from '../../storage/kernels/values.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { copyOver, eachBlock, hashOf, valueAt } from './byte-strings.ts';

/** A slot holds one more than a row, and above that some bits of its value's hash. */
const ROW_BITS = 17;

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

export const gatherTexts = routine('gather_texts', ['count', 'bounds', 'out'], (code, [count, bounds, out]) => {
  const size = code.variable('size', i32(0));
  code.store(memory.i32(bounds), size);
  code.for('entry', 0, code.let('end', count.shl(2)), 4, (entry) => {
    const { start, length } = valueAt(code, code.let('row', memory.i32(entry, VALUES.firstRows).value), i32(0));
    copyOver(code, out.add(size), start.add(VALUES.bytes), length);
    size.set(size.add(length));
    code.store(memory.i32(bounds.add(entry), 4), size);
  });
  return size;
});
