import { PIECE } from '../../../ir/formats/piece-table.ts';
import { STRIDE_ROWS } from '../../../ir/formats/pieces.ts';
import { INTEGERS, type IntegerInput } from '../../../storage/kernels/integers.ts';
import { LOWER_HALVES } from '../../decoders/modules/varints.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';

type Put = (value: I64) => void;

/** Emits a loop that hands on `count` integers. */
type Producer = (code: Code, count: I32, put: Put) => void;

/** A word that the kernel's caller has set. */
export const setting = (code: Code, name: keyof typeof INTEGERS): I32 =>
  code.let(name, memory.i32(i32(INTEGERS[name])).value);

/** A double that the kernel's caller has set, as an integer. */
export const wideSetting = (code: Code, name: keyof typeof INTEGERS): I64 =>
  code.let(name, memory.f64(i32(INTEGERS[name])).value.truncated());

const integerAt = (index: I32, array: number): I64 => memory.f64(index.shl(3), array).value.truncated();

const bitsFrom = (bit: I32): I64 => memory.i64(bit.shrU(3), INTEGERS.input).value.shrU(bit.and(7).to(64, true));

const maskOf = (width: I32): I64 => i64(1).shl(width.to(64, true)).sub(1);

/** Makes a producer of codes into one of the values that they stand for. */
function decoding(produce: Producer): Producer {
  return (code, count, put) => {
    const [offset, hasTable] = [wideSetting(code, 'offset'), setting(code, 'hasTable')];
    produce(code, count, (stored) => {
      const value = code.variable('value', stored.add(offset));
      code.when(hasTable, () => value.set(integerAt(value.to(32), INTEGERS.table)));
      put(value);
    });
  };
}

/** Visits the pieces of null suppression. `read` moves `at` past one, and counts its values off from those `left`. */
function eachPiece(code: Code, count: I32, read: (at: Variable<I32>, left: Variable<I32>) => void): void {
  code.for('stride', 0, count, STRIDE_ROWS, (first) => {
    const at = code.variable(
      'at',
      memory.i32(first.divU(STRIDE_ROWS).shl(2), INTEGERS.input).value.add(INTEGERS.input),
    );
    const left = code.variable('left', count.sub(first).min(STRIDE_ROWS));
    code.while('each_piece', left, () => read(at, left));
  });
}

/** The bits that one load brings, wherever in a byte they start. */
const LOADED_BITS = 56;

/**
 * Visits the runs of packed codes, and unpacks only the first code of each. Within a run the bits repeat, so the run
 * ends in the row where they first differ from the bits one code further on.
 */
export function eachPackedRun(code: Code, count: I32, visit: (value: I64, row: I32) => void): void {
  const row = code.variable('row', i32(0));
  const firstCodes = decoding((_code, _count, put) => {
    const width = setting(code, 'inputWidth');
    const [mask, end] = [code.let('mask', maskOf(width)), code.let('end', count.mul(width))];
    code.while('each_run', row.ltU(count), () => {
      const bit = code.variable('bit', row.mul(width));
      put(bitsFrom(bit).and(mask));
      const compared = bitsFrom(bit)
        .xor(bitsFrom(bit.add(width)))
        .shl(64 - LOADED_BITS);
      const differing = code.variable('differing', compared);
      code.block('ended', (ended) => {
        code.while('each_word', differing.not(), () => {
          bit.set(bit.add(LOADED_BITS));
          ended.jumpIf(bit.geU(end));
          differing.set(compared);
        });
      });
      row.set(
        bit
          .add(differing.trailingZeros().to(32))
          .sub(64 - LOADED_BITS)
          .divU(width)
          .add(1),
      );
    });
  });
  firstCodes(code, count, (value) => visit(value, row));
}

/** The loop over each form of input. */
export const INPUTS: Readonly<Record<IntegerInput, Producer>> = {
  window(code, count, put) {
    code.for('row', 0, count, 1, (row) => put(code.let('value', integerAt(row, INTEGERS.input))));
  },
  runs(code, count, put) {
    const [run, row] = [code.variable('run', i32(0)), code.variable('row', i32(0))];
    code.while('each_run', row.ltU(count), () => {
      const value = code.let('value', integerAt(run, INTEGERS.input));
      const last = code.let('last', memory.i32(run.shl(2), INTEGERS.inputRows).value);
      code.while('each_row', row.leU(last), () => {
        put(value);
        row.set(row.add(1));
      });
      run.set(run.add(1));
    });
  },
  bits: decoding((code, count, put) => {
    const width = setting(code, 'inputWidth');
    const [mask, end] = [code.let('mask', maskOf(width)), code.let('end', count.mul(width))];
    const bit = code.variable('bit', i32(0));
    code.while('each_code', bit.ltU(end), () => {
      put(bitsFrom(bit).and(mask));
      bit.set(bit.add(width));
    });
  }),
  pieces: decoding((code, count, put) => {
    eachPiece(code, count, (at, left) => {
      const piece = code.let('piece', memory.u8(at).value.mul(PIECE.size));
      const field = (offset: number, index = i32(0)) =>
        memory.u8(piece.add(index), INTEGERS.inputPieces + offset).value;
      const taken = code.let('taken', field(PIECE.count).min(left));
      const bit = code.variable('bit', at.sub(INTEGERS.input).shl(3).add(field(PIECE.start)));
      code.for('code', 0, taken, 1, (index) => {
        const width = code.let('width', field(PIECE.widths, index.and(3)));
        put(bitsFrom(bit).and(maskOf(width)));
        bit.set(bit.add(width));
      });
      at.set(at.add(field(PIECE.bytes)));
      left.set(left.sub(taken));
    });
  }),
  flags: decoding((code, count, put) => {
    eachPiece(code, count, (at, left) => {
      flagInEachByte(code, at, put);
      left.set(left.sub(1));
    });
  }),
};

/** The first byte without a flag ends the value. Three steps then close the gaps, in pairs, fours and eights. */
function flagInEachByte(code: Code, at: Variable<I32>, put: Put): void {
  const word = code.let('word', memory.i64(at).value);
  const lastBytes = code.let('lastBytes', word.xor(-1).and(0x8080_8080_8080_8080n));
  const value = code.variable('value', word.and(lastBytes.xor(lastBytes.sub(1))).and(0x7f7f_7f7f_7f7f_7f7fn));
  for (const [step, lower] of LOWER_HALVES.entries()) {
    value.set(value.and(lower).or(value.and(~lower).shrU(2 ** step)));
  }
  put(value);
  at.set(at.add(lastBytes.trailingZeros().to(32).add(1).shrU(3)));
}
