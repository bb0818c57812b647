import { GROUP_ROWS } from '../../storage/encodings/encoded.ts';
import type { Kernel } from '../kernel.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { type Cell, memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { BLOCK_ROWS } from './lanes.ts';
import type { Row } from './row.ts';

/** A mask starts at a multiple of this many rows. */
export const WORD_ROWS = 64;

const wordOf = (bitmap: I32, row: I32): Cell<I64> => memory.i64(row.shrU(6).shl(3).add(bitmap));

const clearBits = routine('clear_bits', ['bitmap', 'from', 'to'], (code, [bitmap, from, to]) => {
  const row = code.variable('row', from);
  code.while('each_word', row.ltU(to), () => {
    const count = code.let(
      'count',
      row
        .or(WORD_ROWS - 1)
        .add(1)
        .min(to)
        .sub(row),
    );
    const ones = i64(-1).shrU(i32(WORD_ROWS).sub(count).to(64)).shl(row.to(64));
    code.store(wordOf(bitmap, row), wordOf(bitmap, row).value.and(ones.xor(-1)));
    row.set(row.add(count));
  });
  return i32(0);
});

/** The wanted rows in a part of a vector. */
export interface MaskedRows {
  count(): I32;
  /** Visits each block that overlaps the part, with the bits of its wanted rows. */
  forBlocks(name: string, body: (block: I32, bits: I32) => void): void;
  forRows(body: (row: Row) => void): void;
}

/**
 * A bit for each row of one vector, set while the row is still wanted. Filters clear bits and never look at them,
 * so they have no branch that depends on the data. They may be run on the padding after the last row.
 */
export class RowMask {
  readonly first: I32;
  readonly end: I32;
  private readonly kernel: Kernel;
  private readonly address: I32;

  /** Starts as the vector's part of a bitmap. */
  constructor(kernel: Kernel, first: I32, end: I32, bitmap: I32) {
    this.kernel = kernel;
    this.first = first;
    this.end = end;
    this.address = kernel.scratch('mask', GROUP_ROWS / 8);
    const { code } = kernel;
    code.for('live', first, end, WORD_ROWS, (row) => code.store(wordOf(this.address, row), wordOf(bitmap, row).value));
    code.when(end.and(WORD_ROWS - 1), () => this.clear(end, end.or(WORD_ROWS - 1).add(1)));
  }

  clear(from = this.first, to = this.end): void {
    this.kernel.call(clearBits, this.address, from, to);
  }

  /** Keeps the rows whose bit is set in a bitmap. */
  keepSet(name: string, bitmap: I32): void {
    this.keepWords(name, (row) => wordOf(bitmap, row).value);
  }

  /** Applies a test that gives a bit for each of 64 rows. */
  keepWords(name: string, test: (first: I32) => I64): void {
    const { code } = this.kernel;
    code.for(name, this.first, this.end, WORD_ROWS, (row) => {
      const word = wordOf(this.address, row);
      code.store(word, word.value.and(test(row)));
    });
  }

  /** Visits each block with the cell that holds its bits. */
  private forCells(name: string, body: (block: I32, bits: Cell<I32>) => void): void {
    this.kernel.code.for(name, this.first, this.end, BLOCK_ROWS, (block) => body(block, this.blockAt(block)));
  }

  forBlocks(name: string, body: (block: I32, bits: I32) => void): void {
    this.forCells(name, (block, bits) => body(block, this.kernel.code.let('wanted', bits.value)));
  }

  between(start: I32, stop: I32): MaskedRows {
    const { code } = this.kernel;
    const forPieces = (name: string, rows: number, body: (first: I32, bits: I64) => void) =>
      code.for(name, start.and(-rows), stop, rows, (first) => {
        const fromStart = i64(-1).shl(start.sub(first).max(0).to(64));
        const toStop = i64(-1).shrU(i32(WORD_ROWS).sub(stop.sub(first).min(rows)).to(64));
        body(first, code.let('wanted', memory.i64(this.byteOf(first)).value.and(fromStart).and(toStop)));
      });
    return {
      count() {
        const count = code.variable('rows', i32(0));
        forPieces('counted', WORD_ROWS, (_, bits) => count.set(count.add(bits.popcount().to(32))));
        return count;
      },
      forBlocks: (name, body) => forPieces(name, BLOCK_ROWS, (block, bits) => body(block, bits.to(32))),
      forRows: (body) =>
        forPieces('word', WORD_ROWS, (first, bits) => {
          const left = code.variable('left', bits);
          code.while('each_row', left.ne(0), () => {
            body({ base: code.let('row', first.add(left.trailingZeros().to(32))) });
            left.set(left.and(left.sub(1)));
          });
        }),
    };
  }

  /** Visits each eight rows with the cell that holds their bits. */
  forOctets(name: string, body: (base: I32, bits: Cell<I32>) => void): void {
    this.kernel.code.for(name, this.first, this.end, 8, (base) => body(base, memory.u8(this.byteOf(base))));
  }

  /** Applies a test that gives a bit for each row of a block. */
  keepBlocks(name: string, test: (block: I32) => I32): void {
    this.forCells(name, (block, bits) => this.kernel.code.store(bits, bits.value.and(test(block))));
  }

  /** Applies a test that gives 0 or 1 for one row, unrolled eight times. */
  keepRows(name: string, test: (row: Row) => I32): void {
    const { code } = this.kernel;
    this.forOctets(name, (base, bits) => {
      const outcomes = Array.from({ length: 8 }, (_, lane) => code.let('passes', test({ base, lane })));
      code.store(bits, bits.value.and(outcomes.reduceRight((later, outcome) => later.shl(1).add(outcome))));
    });
  }

  /** The cell that holds the bits of a block. */
  blockAt(block: I32): Cell<I32> {
    return memory.u16(this.byteOf(block));
  }

  /** The bits of at least 25 rows, from any row on. */
  bitsFrom(row: I32): I32 {
    return memory.i32(this.byteOf(row)).value.shrU(row.and(7));
  }

  /** The number of rows that are still wanted. */
  count(): I32 {
    const { code } = this.kernel;
    const count = code.variable('survivors', i32(0));
    code.for('counted', this.first, this.end, WORD_ROWS, (row) =>
      count.set(count.add(wordOf(this.address, row).value.popcount().to(32))),
    );
    return count;
  }

  private byteOf(row: I32): I32 {
    return row.shrU(3).add(this.address);
  }
}
