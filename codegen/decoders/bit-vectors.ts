import { expected } from '../../ir/errors.ts';
import { BYTES } from '../abi/record.ts';
import { loadEachLane } from '../lanes/gather.ts';
import type { RowMask } from '../lanes/mask.ts';
import { convert, type Native } from '../values/native.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { addressOf, type Decoder, type FormatNode } from './decoder.ts';
import { findMarkingWords } from './modules/marking-words.ts';
import { buffered } from './modules/strides.ts';
import { plainElement } from './plain.ts';
import { rangeTest, unlessEmpty } from './range-test.ts';

const STRIDE_ROWS = 64;

/** Finds the position of each row's entry, and loads the entries into lanes. The positions lie after the values. */
const readStride = (bytes: number) =>
  routine('read_bitvector', ['words', 'entries', 'distinct', 'to'], (code, [words, entries, distinct, to]) => {
    const positions = STRIDE_ROWS * bytes;
    findMarkingWords(code, words, distinct, to.add(positions));
    code.for('octet', 0, STRIDE_ROWS / 8, 1, (octet) => {
      const [from, place] = [code.address('from', octet.add(to)), code.address('place', octet.mul(8 * bytes).add(to))];
      const entryOf = (row: number) =>
        memory
          .u8(from, positions + 8 * row)
          .value.mul(bytes)
          .add(entries);
      for (let row = 0; row < 8; row += 16 / bytes) {
        const values =
          bytes === 16
            ? memory.vec(8, entryOf(row)).value
            : loadEachLane(bytes === 4 ? 32 : 64, (lane) => entryOf(row + lane));
        code.store(memory.vec(8, place, row * bytes), values);
      }
    });
    return i32(0);
  });

/** A filter tests each distinct value, and drops 128 of its rows at a time. Reading goes through all the bitmaps. */
export function bitVectors(part: FormatNode<'bitmaps'>): Decoder {
  const { kernel, name, segment, encoded } = part;
  const { code } = kernel;
  const element = expected(part.format.element, 'element');
  const address = addressOf(part);
  const entries = kernel.input(`${name}.entries`, (run) => segment(run).address() + encoded(run).entries);
  const distinct = kernel.input(`${name}.distinct`, (run) => encoded(run).distinct);
  const wordsOf = (stride: I32): I32 => stride.mul(distinct).shl(3).add(address);
  const read = readStride(BYTES[element]);

  function keepWhere(label: string, test: (value: Native) => I32, mask: RowMask): void {
    code.for(label, 0, distinct, 1, (entry) => {
      const value = convert(plainElement(code, entries, element, { base: entry }), part.element);
      code.when(test(value).not(), () => mask.dropMarked(label, (row) => wordsOf(row.shrU(6)).add(entry.shl(3))));
    });
  }

  return {
    ...buffered(part, {
      rows: STRIDE_ROWS,
      overrun: STRIDE_ROWS / BYTES[element],
      element,
      fill: (stride, buffer) => kernel.call(read, wordsOf(stride), entries, distinct, buffer),
    }),
    keepWhere,
    keepRange: (bounds, mask) => unlessEmpty(part, bounds, mask, () => keepWhere(name, rangeTest(part, bounds), mask)),
  };
}
