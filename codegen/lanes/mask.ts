import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import type { Kernel } from '../kernel.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { loadFirstLane, loadIntoLane, type MemoryCell, memory } from '../wasm/memory.ts';
import { BLOCK_ROWS } from './lanes.ts';
import { clearBits, copyBits, countBits, keepBits, WORD_ROWS, wordOf } from './mask-routines.ts';
import type { RowNumber } from './row.ts';

/** A test of all the rows of a block. */
export interface BlockTest {
  /** A first half, which runs up to `PREPARED_ROWS` ahead and leaves its outcome in memory. */
  prepare?(block: I32): void;
  /** A bit for each row that passes. */
  passing(block: I32): I32;
}

/** A round choice: enough rows to repay changing loops, and few enough for their slots to stay in the nearest cache. */
export const PREPARED_ROWS = 128;

/** The wanted rows in a part of a morsel. */
export interface MaskedRows {
  count(): I32;
  /** Visits each block that overlaps the part, with the bits of its wanted rows. */
  forBlocks(name: string, body: (block: I32, bits: I32) => void): void;
  forRows(body: (row: RowNumber) => void): void;
}

/**
 * A bit for each row of one morsel, set while the row is still wanted. Filters clear bits and never look at them,
 * so they have no branch that depends on the data. They may be run on the padding after the last row.
 */
export class RowMask {
  readonly first: I32;
  readonly end: I32;
  /** Where the bit of row 0 would be. */
  readonly address: I32;
  private readonly kernel: Kernel;

  constructor(kernel: Kernel, address: I32, first: I32, end: I32) {
    this.kernel = kernel;
    this.first = first;
    this.end = end;
    this.address = address;
  }

  /** A new mask that starts as the morsel's part of a bitmap. */
  static copyOf(kernel: Kernel, first: I32, end: I32, bitmap: I32): RowMask {
    const address = kernel.scratch('mask', GROUP_ROWS / 8);
    kernel.call(copyBits, address, bitmap, first, end);
    return new RowMask(kernel, address, first, end);
  }

  clear(from = this.first, to = this.end): void {
    this.kernel.call(clearBits, this.address, from, to);
  }

  /** Keeps the rows whose bit is set in a bitmap. */
  keepSet(bitmap: I32): void {
    this.kernel.call(keepBits, this.address, bitmap, this.first, this.end);
  }

  /** Applies a test that gives a bit for each of 64 rows. */
  keepWords(name: string, test: (first: I32) => I64): void {
    const { code } = this.kernel;
    code.for(name, this.first, this.end, WORD_ROWS, (row) => {
      const word = wordOf(this.address, row);
      code.store(word, word.value.and(test(row)));
    });
  }

  /** Drops the rows that are marked in words which lie apart, two words at a time. */
  dropMarked(name: string, addressOf: (first: I32) => I32): void {
    const { code } = this.kernel;
    const row = code.variable('row', this.first);
    code.while(`each_${name}`, row.add(WORD_ROWS).ltU(this.end), () => {
      const marks = loadIntoLane(loadFirstLane(64, addressOf(row)), 1, addressOf(row.add(WORD_ROWS)));
      const words = memory.vec(64, code.address('words', this.byteOf(row)));
      code.store(words, words.value.andNot(marks));
      row.set(row.add(2 * WORD_ROWS));
    });
    const last = wordOf(this.address, row);
    code.when(row.ltU(this.end), () => code.store(last, last.value.and(memory.i64(addressOf(row)).value.xor(-1))));
  }

  /** The part that is left without the empty words at either end, as after a range on a rising column. It needs a row. */
  trimmed(): Pick<MaskedRows, 'forBlocks'> & { readonly length: I32 } {
    const { code } = this.kernel;
    const [first, last] = [code.variable('first', this.first), code.variable('last', this.end.sub(1).and(-WORD_ROWS))];
    code.while('each_leading', wordOf(this.address, first).value.not(), () => first.set(first.add(WORD_ROWS)));
    code.while('each_trailing', wordOf(this.address, last).value.not(), () => last.set(last.sub(WORD_ROWS)));
    const end = code.let('end', last.add(WORD_ROWS).min(this.end));
    return {
      length: end.sub(first),
      forBlocks: (name, body) =>
        code.for(name, first, end, BLOCK_ROWS, (block) => body(block, code.let('wanted', this.blockAt(block).value))),
    };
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
      count: () => this.countBetween(start, stop),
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

  keepBlocks(name: string, { prepare, passing }: BlockTest): void {
    const { code } = this.kernel;
    const keep = (from: I32, to: I32) =>
      code.for(name, from, to, BLOCK_ROWS, (block) => {
        const bits = this.blockAt(block);
        code.store(bits, bits.value.and(passing(block)));
      });
    if (!prepare) keep(this.first, this.end);
    else
      code.for('batch', this.first, this.end, PREPARED_ROWS, (from) => {
        const to = code.let('stop', from.add(PREPARED_ROWS).min(this.end));
        code.for(`prepared:${name}`, from, to, BLOCK_ROWS, prepare);
        keep(from, to);
      });
  }

  /** Applies a test that gives 0 or 1 for one row, unrolled eight times. */
  keepRows(name: string, test: (row: RowNumber) => I32): void {
    const { code } = this.kernel;
    code.for(name, this.first, this.end, 8, (base) => {
      const bits = memory.u8(this.byteOf(base));
      const outcomes = Array.from({ length: 8 }, (_, lane) => code.let('passes', test({ base, lane })));
      code.store(bits, bits.value.and(outcomes.reduceRight((later, outcome) => later.shl(1).add(outcome))));
    });
  }

  /** The cell that holds the bits of a block. */
  private blockAt(block: I32): MemoryCell<I32> {
    return memory.u16(this.byteOf(block));
  }

  /** The number of rows that are still wanted. */
  count(): I32 {
    return this.kernel.call(countBits, this.address, this.first, this.end);
  }

  /** Counts whole words, less the bits before the first row and after the last. There must be a row. */
  private countBetween(start: I32, stop: I32): I32 {
    const { code } = this.kernel;
    const bitsAt = (row: I32) => wordOf(this.address, row).value;
    const last = code.let('last', stop.sub(1));
    const before = bitsAt(start).and(i64(-1).shl(start.to(64)).xor(-1));
    const after = bitsAt(last).and(i64(-2).shl(last.to(64)));
    const count = code.variable('rows', i64(0).sub(before.popcount()).sub(after.popcount()));
    code.for('counted', start.and(-WORD_ROWS), stop, WORD_ROWS, (row) => count.set(count.add(bitsAt(row).popcount())));
    return code.let('count', count.to(32));
  }

  private byteOf(row: I32): I32 {
    return row.shrU(3).add(this.address);
  }
}
