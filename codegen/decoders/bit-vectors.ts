import { expected } from '../../ir/errors.ts';
import { BYTES } from '../abi/record.ts';
import type { RowMask } from '../lanes/mask.ts';
import { convert, type Native } from '../values/native.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { addressOf, type Decoder, type FormatNode } from './decoder.ts';
import { buffered } from './modules/strides.ts';
import { plainElement } from './plain.ts';
import { rangeTest, unlessEmpty } from './range-test.ts';

/** Writes each entry to the rows that its word marks. */
const scatter = (bytes: number) =>
  routine('scatter_entries', ['words', 'entries', 'distinct', 'to'], (code, [words, entries, distinct, to]) => {
    code.for('entry', 0, distinct, 1, (entry) => {
      const marks = code.variable('marks', memory.i64(entry.shl(3).add(words)).value);
      code.while('each_mark', marks.ne(0), () => {
        const [from, place] = [entry.mul(bytes).add(entries), marks.trailingZeros().to(32).mul(bytes).add(to)];
        if (bytes === 4) code.store(memory.i32(place), memory.i32(from).value);
        else if (bytes === 8) code.store(memory.i64(place), memory.i64(from).value);
        else code.store(memory.vec(8, place), memory.vec(8, from).value);
        marks.set(marks.and(marks.sub(1)));
      });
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
  const fillStride = scatter(BYTES[element]);

  function keepWhere(label: string, test: (value: Native) => I32, mask: RowMask): void {
    code.for(label, 0, distinct, 1, (entry) => {
      const value = convert(plainElement(code, entries, element, { base: entry }), part.element);
      code.when(test(value).not(), () => mask.dropMarked(label, (row) => wordsOf(row.shrU(6)).add(entry.shl(3))));
    });
  }

  return {
    ...buffered(part, {
      rows: 64,
      overrun: 0,
      element,
      fill: (stride, buffer) => kernel.call(fillStride, wordsOf(stride), entries, distinct, buffer),
    }),
    keepWhere,
    keepRange: (bounds, mask) => unlessEmpty(part, bounds, mask, () => keepWhere(name, rangeTest(part, bounds), mask)),
  };
}
