import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { type MemoryCell, memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';

// The work on a mask that is the same in every scan. It is called once for a morsel, so a module has it only once.

/** A mask starts at a multiple of this many rows. */
export const WORD_ROWS = 64;

/** The rows whose bits fill a cache line. */
const LINE_ROWS = 512;

/** A bitmap with a 1 for every row of a full group. */
export const ALL_ROWS = new Uint8Array(GROUP_ROWS / 8).fill(0xff);

export const wordOf = (bitmap: I32, row: I32): MemoryCell<I64> => memory.i64(row.shrU(6).shl(3).add(bitmap));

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
    const rest = code.let('rest', end.sub(end.sub(first).and(LINE_ROWS - 1)));
    code.for('line', first, rest, LINE_ROWS, (row) => {
      const [from, to] = [bitmap, mask].map((bits) => code.let('address', row.shrU(3).add(bits)));
      for (let at = 0; at < LINE_ROWS / 8; at += 16) code.store(memory.vec(8, to, at), memory.vec(8, from, at).value);
    });
    code.for('row', rest, end, WORD_ROWS, (row) => code.store(wordOf(mask, row), wordOf(bitmap, row).value));
    code.when(end.and(WORD_ROWS - 1), () => module.call(code, clearBits, mask, end, end.or(WORD_ROWS - 1).add(1)));
    return i32(0);
  },
);

/** Clears the bits that are clear in a bitmap, in the words that hold some rows. */
export const keepBits = routine('keep_bits', ['mask', 'bitmap', 'first', 'end'], (code, [mask, bitmap, first, end]) => {
  code.for('row', first, end, WORD_ROWS, (row) =>
    code.store(wordOf(mask, row), wordOf(mask, row).value.and(wordOf(bitmap, row).value)),
  );
  return i32(0);
});

/** The bits that are set in the words that hold some rows. */
export const countBits = routine('count_bits', ['mask', 'first', 'end'], (code, [mask, first, end]) => {
  const count = code.variable('count', i32(0));
  const rest = code.let('rest', end.sub(end.sub(first).and(LINE_ROWS - 1)));
  code.for('line', first, rest, LINE_ROWS, (row) => {
    const line = code.let('address', row.shrU(3).add(mask));
    const counts = Array.from({ length: LINE_ROWS / WORD_ROWS }, (_, at) => memory.i64(line, at * 8).value.popcount());
    count.set(count.add(counts.reduce((sum, next) => sum.add(next)).to(32)));
  });
  code.for('row', rest, end, WORD_ROWS, (row) => count.set(count.add(wordOf(mask, row).value.popcount().to(32))));
  return count;
});
