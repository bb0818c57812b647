import { PIECE } from '../../../ir/formats/piece-table.ts';
import { STRIDE_ROWS } from '../../../ir/formats/pieces.ts';
import { INTEGERS } from '../../../storage/kernels/integers.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { bitWriter } from './bit-writer.ts';
import { setting } from './inputs.ts';

// The tokenizers and combiners of null suppression. They read the description at run time, so they serve any format.

const valueAt = (row: I32): I64 => memory.i64(row.shl(3), INTEGERS.stride).value;

/** The position of the narrowest width that holds a row's value. */
const classAt = (row: I32): I32 => memory.u8(i32(64).sub(valueAt(row).leadingZeros().to(32)), INTEGERS.classes).value;

const descriptorOf = (shape: I32): I32 => memory.u8(shape, INTEGERS.descriptors).value;

const fieldOf = (descriptor: I32, offset: number, index = i32(0)): I32 =>
  memory.u8(descriptor.mul(PIECE.size).add(index), INTEGERS.pieces + offset).value;

/** Takes so many values. With a `radix` their classes are the digits of the shape; else all have the widest. */
function takeCounted(code: Code, row: I32, shape: Variable<I32>, count: I32, radix: I32): void {
  const last = code.variable('last', row.add(count));
  code.while('each_value', last.ne(row), () => {
    last.set(last.sub(1));
    const own = code.let('class', classAt(last));
    shape.set(select(radix, shape.mul(radix).add(own), shape.max(own)));
  });
}

/** Takes values while they fit the word. One that does not may still fit a later word, of narrower values. */
function takeWord(code: Code, row: I32, shape: Variable<I32>): void {
  const taken = code.variable('taken', i32(0));
  const hasRoom = taken.ltU(fieldOf(descriptorOf(shape), PIECE.count));
  code.while('each_value', hasRoom.and(row.add(taken).ltU(STRIDE_ROWS)), () => {
    const needed = code.let('class', classAt(row.add(taken)));
    code.while('widen', shape.ltU(needed).and(hasRoom), () => shape.set(shape.add(1)));
    taken.set(taken.add(1));
  });
}

function writeDescriptorFirst(code: Code, row: I32, descriptor: I32, count: I32, at: I32): void {
  const write = bitWriter(code, at, descriptor.to(64, true), fieldOf(descriptor, PIECE.start));
  code.for('value', 0, count, 1, (i) => write(valueAt(row.add(i)), fieldOf(descriptor, PIECE.widths, i.and(3))));
}

/** Seven bits of the code in each byte, and on top a 1 in all but the last. */
function writeFlagged(code: Code, row: I32, bytes: I32, at: I32): void {
  const rest = code.variable('rest', valueAt(row));
  code.for('byte', 0, bytes, 1, (i) => {
    code.store(memory.u8(at.add(i), INTEGERS.output), rest.to(32).and(127).or(rest.gtU(127).shl(7)));
    rest.set(rest.shrU(7));
  });
}

/** Appends the shortest pieces for the values of a stride to an output of some size, and returns the new size. */
export const writeStride = routine('write_stride', ['stride', 'size'], (code, [stride, size]) => {
  const [pieceValues, radix, hasFlags] = (['pieceValues', 'radix', 'hasFlags'] as const).map((name) =>
    setting(code, name),
  );
  code.store(memory.i32(stride.shl(2), INTEGERS.output), size);
  const [at, row] = [code.variable('at', size), code.variable('row', i32(0))];
  code.while('each_piece', row.ltU(STRIDE_ROWS), () => {
    const shape = code.variable('shape', i32(0));
    code.when(
      pieceValues,
      () => takeCounted(code, row, shape, pieceValues, radix),
      () => takeWord(code, row, shape),
    );
    const descriptor = code.let('descriptor', descriptorOf(shape));
    const bytes = code.let('bytes', fieldOf(descriptor, PIECE.bytes));
    // Where the count is fixed, the next piece need not wait for this one's shape.
    const count = code.variable('count', pieceValues);
    code.when(count.not(), () => count.set(fieldOf(descriptor, PIECE.count).min(i32(STRIDE_ROWS).sub(row))));
    code.when(
      hasFlags,
      () => writeFlagged(code, row, bytes, at),
      () => writeDescriptorFirst(code, row, descriptor, count, at),
    );
    at.set(at.add(bytes));
    row.set(row.add(count));
  });
  return at;
});
