import { GROUP_ROWS } from '../../storage/encodings/encoded.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { type Cell, memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { Vec } from '../wasm/vec.ts';

// The work on a mask that is the same in every scan. It is called once for a morsel, so a module has it only once.

/** A mask starts at a multiple of this many rows. */
export const WORD_ROWS = 64;

/** A bitmap with a 1 for every row of a full group. */
export const ALL_ROWS = new Uint8Array(GROUP_ROWS / 8).fill(0xff);

export const wordOf = (bitmap: I32, row: I32): Cell<I64> => memory.i64(row.shrU(6).shl(3).add(bitmap));

export const clearBits = routine('clear_bits', ['mask', 'from', 'to'], (code, [mask, from, to]) => {
  const row = code.variable('row', from);
  code.while('each_word', row.ltU(to), () => {
    const wordEnd = row.or(WORD_ROWS - 1).add(1);
    const count = code.let('count', wordEnd.min(to).sub(row));
    const ones = i64(-1).shrU(i32(WORD_ROWS).sub(count).to(64)).shl(row.to(64));
    code.store(wordOf(mask, row), wordOf(mask, row).value.and(ones.xor(-1)));
    row.set(row.add(count));
  });
  return i32(0);
});

/** Copies the words that hold some rows of a bitmap, without the bits past those rows. */
export const copyBits = routine(
  'copy_bits',
  ['mask', 'bitmap', 'first', 'end'],
  (code, [mask, bitmap, first, end], module) => {
    code.for('row', first, end, WORD_ROWS, (row) => code.store(wordOf(mask, row), wordOf(bitmap, row).value));
    code.when(end.and(WORD_ROWS - 1), () => module.call(code, clearBits, mask, end, end.or(WORD_ROWS - 1).add(1)));
    return i32(0);
  },
);

export const countBits = routine('count_bits', ['mask', 'first', 'end'], (code, [mask, first, end]) => {
  const count = code.variable('count', i32(0));
  code.for('row', first, end, WORD_ROWS, (row) => count.set(count.add(wordOf(mask, row).value.popcount().to(32))));
  return count;
});

/** For each byte, the positions of its set bits, as eight 16-bit lanes. */
export const BIT_POSITIONS = new Uint16Array(256 * 8);
for (let byte = 0; byte < 256; byte++) {
  BIT_POSITIONS.set(
    [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => byte & (1 << bit)),
    8 * byte,
  );
}

/** Lists the set rows, and returns the list's end. Each byte writes eight numbers, and keeps those that count. */
export const listRows = routine(
  'list_rows',
  ['mask', 'first', 'end', 'positions', 'list'],
  (code, [mask, first, end, positions, list]) => {
    const listEnd = code.variable('listEnd', list);
    const firstRows = code.variable('firstRows', Vec.splat(16, first));
    code.for('bytes', first.shrU(3).add(mask), code.let('stop', end.add(7).shrU(3).add(mask)), 4, (bytes) => {
      for (let byte = 0; byte < 4; byte++) {
        const bits = code.let('bits', memory.u8(bytes, byte).value);
        code.store(memory.vec(16, listEnd), memory.vec(16, bits.shl(4).add(positions)).value.add(firstRows));
        listEnd.set(listEnd.add(bits.popcount().shl(1)));
        firstRows.set(firstRows.add(code.lanes(16, [8])));
      }
    });
    return listEnd;
  },
);
