import { VALUES } from '../../../storage/kernels/values.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { copyOver, eachBlock, hashOf, valueAt } from './byte-strings.ts';

/** A slot holds one more than a row, and above that some bits of its value's hash. */
const ROW_BITS = 17;

/** So many rows are hashed, and their slots and likely equals fetched, before any is looked up. */
const BATCH_ROWS = 64;

/** Numbers the distinct values of a segment as they arrive, with a hash table of the rows in which they first occur. */
export const findDistinct = routine(
  'find_distinct',
  ['count', 'width', 'limit', 'slotMask'],
  (code, [count, width, limit, slotMask]) => {
    const idOf = (row: I32) => memory.u16(row.shl(1), VALUES.ids);
    const distinct = code.variable('distinct', i32(0));
    const hashAt = (row: I32) => memory.i32(row.and(BATCH_ROWS - 1).shl(2), VALUES.hashes);
    const touched = code.variable('touched', i32(0));
    // These loops have no branch that waits for what they load, so their cache misses overlap.
    const prepare = (from: I32, to: I32): void => {
      code.for('row', from, to, 1, (row) => code.store(hashAt(row), hashOf(code, valueAt(code, row, width))));
      code.for('row', from, to, 1, (row) => {
        const held = memory.i32(hashAt(row).value.and(slotMask).shl(2), VALUES.slots).value;
        const first = code.let(
          'first',
          held
            .and(2 ** ROW_BITS - 1)
            .sub(1)
            .max(0),
        );
        const { start, length } = valueAt(code, first, width);
        const [head, tail] = [start, start.add(length)].map((at) => memory.u8(at, VALUES.bytes).value);
        touched.set(touched.add(head).add(tail).add(idOf(first).value));
      });
      code.store(memory.i32(i32(4 * BATCH_ROWS), VALUES.hashes), touched);
    };
    code.for('row', 0, count, 1, (row) => {
      code.when(row.and(BATCH_ROWS - 1).not(), () => prepare(row, code.let('end', row.add(BATCH_ROWS).min(count))));
      const own = valueAt(code, row, width);
      const hash = code.let('hash', hashAt(row).value);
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
