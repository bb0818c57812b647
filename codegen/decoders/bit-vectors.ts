import { expected } from '../../ir/errors.ts';
import { BYTES } from '../abi/record.ts';
import type { RowMask } from '../lanes/mask.ts';
import { convert, type Native } from '../values/native.ts';
import type { Code } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { Vec } from '../wasm/vec.ts';
import { addressOf, type Decoder, type FormatNode } from './decoder.ts';
import { buffered } from './modules/strides.ts';
import { plainElement } from './plain.ts';
import { rangeTest, unlessEmpty } from './range-test.ts';

function copyEntry(code: Code, bytes: number, from: I32, to: I32, offset = 0): void {
  if (bytes === 4) code.store(memory.i32(to, offset), memory.i32(from).value);
  else if (bytes === 8) code.store(memory.i64(to, offset), memory.i64(from).value);
  else code.store(memory.vec(8, to, offset), memory.vec(8, from).value);
}

/** Writes each entry to the rows that its word marks. */
const scatter = (bytes: number) =>
  routine('scatter_entries', ['words', 'entries', 'distinct', 'to'], (code, [words, entries, distinct, to]) => {
    code.for('entry', 0, distinct, 1, (entry) => {
      const marks = code.variable('marks', memory.i64(entry.shl(3).add(words)).value);
      code.while('each_mark', marks.ne(0), () => {
        const [from, place] = [entry.mul(bytes).add(entries), marks.trailingZeros().to(32).mul(bytes).add(to)];
        copyEntry(code, bytes, from, place);
        marks.set(marks.and(marks.sub(1)));
      });
    });
    return i32(0);
  });

const STRIDE_ROWS = 64;

/** Spreading a word costs as much as writing three rows, but spares a mispredicted branch. It pays up to so many entries. */
const MAX_SPREAD_ENTRIES = 16;

/** The same without a branch: each word is spread to a byte a row, which takes its entry's position, and those are looked up. */
const spread = (bytes: number) =>
  routine('spread_entries', ['words', 'entries', 'distinct', 'to'], (code, [words, entries, distinct, to]) => {
    const bits = code.lanes(8, [1, 2, 4, 8, 16, 32, 64, 128]);
    const quarters = [0, 1, 2, 3].map(() => code.variable('positions', code.lanes(8, [0])));
    code.for('entry', 1, distinct, 1, (entry) => {
      const marks = code.let('marks', Vec.splat(64, memory.i64(entry.shl(3).add(words)).value).as(8));
      const position = code.let('position', Vec.splat(8, entry));
      for (const [at, quarter] of quarters.entries()) {
        const own = marks.swizzle(
          code.lanes(
            8,
            Array.from({ length: 16 }, (_, lane) => 2 * at + (lane >> 3)),
          ),
        );
        quarter.set(quarter.or(own.and(bits).eq(bits).and(position)));
      }
    });
    const positions = STRIDE_ROWS * bytes;
    for (const [at, quarter] of quarters.entries()) code.store(memory.vec(8, to, positions + 16 * at), quarter);
    code.for('row', 0, STRIDE_ROWS, 8, (first) => {
      const [from, place] = [code.address('from', first.add(to)), code.address('place', first.mul(bytes).add(to))];
      for (let row = 0; row < 8; row++)
        copyEntry(
          code,
          bytes,
          memory
            .u8(from, positions + row)
            .value.mul(bytes)
            .add(entries),
          place,
          row * bytes,
        );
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
  const [forFew, forMany] = [spread, scatter].map((fill) => fill(BYTES[element]));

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
      fill(stride, buffer) {
        const calling = (fill: typeof forFew) => () => kernel.call(fill, wordsOf(stride), entries, distinct, buffer);
        code.when(distinct.leU(MAX_SPREAD_ENTRIES), calling(forFew), calling(forMany));
      },
    }),
    keepWhere,
    keepRange: (bounds, mask) => unlessEmpty(part, bounds, mask, () => keepWhere(name, rangeTest(part, bounds), mask)),
  };
}
