import { ESCAPE } from '../../../ir/formats/encoded.ts';
import { SYMBOLS } from '../../../storage/kernels/symbols.ts';
import { VALUES } from '../../../storage/kernels/values.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { longestMatch } from './lookup.ts';

/** Each symbol waits for the length of the one before it, so the processor is given several texts to work on at once. */
const STREAMS = 3;

const boundOf = (row: I32, offset = 0) => memory.i32(row.shl(2), VALUES.bounds + offset).value;
const endOf = (row: I32) => memory.i32(row.shl(2), SYMBOLS.ends);

/** The encoding of the rows from `first` up to `end`, to a place of their own that has room for nothing but escapes. */
function streamOf(code: Code, first: I32, end: I32, longest: I32, out: I32) {
  const start = code.let('start', out.add(boundOf(first).shl(1)));
  const [row, to] = [code.variable('row', first), code.variable('to', start)];
  const [at, left] = [code.variable('at', i32(0)), code.variable('left', i32(0))];
  const beginRow = (): void => {
    at.set(boundOf(row));
    left.set(boundOf(row, 4).sub(at).min(longest));
  };
  beginRow();
  return {
    first,
    end,
    start,
    to,
    left,
    hasRows: row.ltU(end),
    endRow(): void {
      code.store(endOf(row), to);
      row.set(row.add(1));
      beginRow();
    },
    step(isChained: boolean): void {
      const word = code.let('word', memory.i64(at, VALUES.bytes).value);
      const match = longestMatch(code, word, left, isChained);
      // The byte is written in any case, and kept behind an escape.
      code.store(memory.u8(to), match);
      code.store(memory.u8(to, 1), word.to(32));
      to.set(to.add(match.and(0xff).eq(ESCAPE)).add(1));
      at.set(at.add(match.shrU(8)));
      left.set(left.sub(match.shrU(8)));
    },
  };
}

/** Replaces text by the codes of the longest symbols that match. */
export const encodeSymbols = routine('encode_symbols', ['count', 'longest', 'out', 'isChained'], (code, args) => {
  const [count, longest, out, isChained] = args;
  const cuts = Array.from({ length: STREAMS + 1 }, (_, nth) => code.let('cut', count.mul(nth).divU(STREAMS)));
  const streams = cuts.slice(1).map((end, nth) => streamOf(code, cuts[nth], end, longest, out));
  code.block('abreast', (exit) => {
    exit.jumpIf(isChained.or(count.ltU(STREAMS)));
    code.loop('each_step', (again) => {
      for (const { left, endRow, hasRows } of streams) {
        code.while('each_ended', left.not(), () => {
          endRow();
          exit.jumpIf(hasRows.not());
        });
      }
      for (const stream of streams) stream.step(false);
      again.jump();
    });
  });
  const size = code.variable('size', i32(0));
  for (const { first, end, start, to, left, hasRows, endRow, step } of streams) {
    code.while('each_row', hasRows, () => {
      code.while('each_symbol', left, () => step(true));
      endRow();
    });
    code.copyBytes(out.add(size), start, to.sub(start));
    code.for('row', first, end, 1, (row) => code.store(endOf(row), endOf(row).value.sub(start).add(size)));
    size.set(size.add(to.sub(start)));
  }
  return size;
});
