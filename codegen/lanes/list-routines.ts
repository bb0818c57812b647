import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import type { Code, Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { Vec } from '../wasm/vec.ts';
import { clearBits, WORD_ROWS } from './mask-routines.ts';

// These turn a mask into the list of its set rows, and return the list's end. Neither has a branch on the data.

/** For each byte, the positions of its set bits, as eight 16-bit lanes. */
export const BIT_POSITIONS = new Uint16Array(256 * 8);
for (let byte = 0; byte < 256; byte++) {
  BIT_POSITIONS.set(
    [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => byte & (1 << bit)),
    8 * byte,
  );
}

/** Writes eight numbers for a byte of the mask, and keeps those that count. */
function listByte(code: Code, byte: I32, firstRow: Vec, positions: I32, listEnd: Variable<I32>): void {
  const bits = code.let('bits', byte);
  code.store(memory.vec(16, listEnd), memory.vec(16, bits.shl(4).add(positions)).value.add(firstRow));
  listEnd.set(listEnd.add(bits.popcount().shl(1)));
}

export const listRows = routine(
  'list_rows',
  ['mask', 'first', 'end', 'positions', 'list'],
  (code, [mask, first, end, positions, list]) => {
    const listEnd = code.variable('listEnd', list);
    const firstRow = code.variable('firstRow', Vec.splat(16, first));
    code.for('bytes', first.shrU(3).add(mask), code.let('stop', end.add(7).shrU(3).add(mask)), 4, (bytes) => {
      for (let byte = 0; byte < 4; byte++) {
        listByte(code, memory.u8(bytes, byte).value, firstRow, positions, listEnd);
        firstRow.set(firstRow.add(code.lanes(16, [8])));
      }
    });
    return listEnd;
  },
);

const SUMMARY_BYTES = GROUP_ROWS / 64;

/** The working memory of `listFewRows`: a bit for each byte of the mask, and a list of those bytes. */
export const SPARE_BYTES = SUMMARY_BYTES + 2 * (GROUP_ROWS / 8 + 8);

/** For a mask that is mostly zeros: first lists its bytes that are not, and then the rows of those alone. */
export const listFewRows = routine(
  'list_few_rows',
  ['mask', 'first', 'end', 'positions', 'list', 'spare'],
  (code, [mask, first, end, positions, list, summary], module) => {
    const bytes = code.let('bytes', first.shrU(3).add(mask));
    const count = code.let('count', end.sub(first).add(7).shrU(3));
    code.for('byte', 0, count, 16, (byte) => {
      const empty = memory.vec(8, byte.add(bytes)).value.eq(code.lanes(8, [0]));
      code.store(memory.u16(byte.shrU(3).add(summary)), empty.bitmask().xor(-1));
    });
    module.call(code, clearBits, summary, count, count.add(WORD_ROWS - 1).and(-WORD_ROWS));
    const used = code.let('used', summary.add(SUMMARY_BYTES));
    const usedEnd = module.call(code, listRows, summary, i32(0), count, positions, used);
    const listEnd = code.variable('listEnd', list);
    code.for('used', used, usedEnd, 2, (entry) => {
      const byte = code.let('byte', memory.u16(entry).value);
      listByte(code, memory.u8(byte.add(bytes)).value, Vec.splat(16, byte.shl(3).add(first)), positions, listEnd);
    });
    return listEnd;
  },
);
