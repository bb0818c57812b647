import { DECLINED, TEXT } from '../../../storage/kernels/text.ts';
import type { BranchLabel, Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import { isUtf8 } from '../utf8.ts';
import { markAt } from './cursor.ts';
import { eachSpan, spanOf } from './spans.ts';
import { blockAt, byteAt, isAt } from './staged-text.ts';

/** A text on its way: `from` is at an escape, which ends before `end`, and `to` is where its meaning goes. */
interface Copy {
  readonly from: Variable<I32>;
  readonly to: Variable<I32>;
  readonly end: I32;
  readonly decline: BranchLabel;
}

function put(code: Code, { to }: Copy, byte: I32): void {
  code.store(memory.u8(to), byte);
  to.set(to.add(1));
}

/** Within quotes, the escaper stands before a quote or before itself. */
function undoQuoting(code: Code, copy: Copy, escaper: I32): void {
  const { from, end, decline } = copy;
  const [quote, next] = [markAt(code, 'quote').byte, code.let('next', byteAt(from, 1))];
  decline.jumpIf(
    byteAt(end)
      .ne(quote)
      .or(next.ne(quote).and(next.ne(escaper))),
  );
  put(code, copy, next);
  from.set(from.add(2));
}

/** Reads `\u20ac`. */
function readCodeUnit(code: Code, { from, decline }: Copy): I32 {
  const unit = code.variable('unit', i32(0));
  code.for('digit', 2, 6, 1, (offset) => {
    const byte = code.let('byte', byteAt(from.add(offset)));
    const [digit, letter] = [byte.sub(0x30), byte.or(0x20).sub(0x61)];
    decline.jumpIf(digit.gtU(9).and(letter.gtU(5)));
    unit.set(unit.shl(4).add(select(digit.gtU(9), letter.add(10), digit)));
  });
  from.set(from.add(6));
  return unit;
}

function undoUnicodeEscape(code: Code, copy: Copy): void {
  const { from, decline } = copy;
  const point = code.variable('point', readCodeUnit(code, copy));
  code.when(point.shrU(11).eq(0xd800 >> 11), () => {
    decline.jumpIf(
      point
        .lt(0xdc00)
        .and(isAt(from, '\\'))
        .and(isAt(from.add(1), 'u'))
        .not(),
    );
    const second = code.let('second', readCodeUnit(code, copy).sub(0xdc00));
    decline.jumpIf(second.geU(0x400));
    point.set(point.sub(0xd800).shl(10).add(second).add(0x10000));
  });
  const more = code.variable('more', point.ge(0x80).add(point.ge(0x800)).add(point.ge(0x10000)));
  // The first byte of UTF-8 starts with as many ones as there are bytes.
  put(code, copy, point.shrU(more.mul(6)).or(select(more, i32(0xff80).shrU(more), i32(0))));
  code.while('continuation', more, () => {
    more.set(more.sub(1));
    put(code, copy, point.shrU(more.mul(6)).and(0x3f).or(0x80));
  });
}

const JSON_ESCAPES = Object.entries({ '"': '"', '\\': '\\', '/': '/', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' });

function undoJsonEscape(code: Code, copy: Copy): void {
  const { from, decline } = copy;
  const letter = code.let('letter', byteAt(from, 1));
  code.when(
    letter.eq('u'.charCodeAt(0)),
    () => undoUnicodeEscape(code, copy),
    () => {
      const meaning = JSON_ESCAPES.reduce(
        (other, [written, meant]) => select(letter.eq(written.charCodeAt(0)), i32(meant.charCodeAt(0)), other),
        i32(0),
      );
      const byte = code.let('byte', meaning);
      decline.jumpIf(byte.not());
      put(code, copy, byte);
      from.set(from.add(2));
    },
  );
}

/** Copies texts end to end, a vector at a time, and undoes their escapes. It declines those with a forbidden byte. */
export const copyTexts = routine(
  'copy_texts',
  ['first', 'count', 'escaper', 'isJson', 'maxLength', 'out'],
  (code, [first, count, escaper, isJson, maxLength, out], module) => {
    const escapers = code.let('escapers', Vec.splat(8, escaper));
    const unchecked = code.let('unchecked', Vec.splat(8, memory.i32(i32(TEXT.isUtf8)).value.sub(1)));
    const forbidden = code.let('forbidden', Vec.splat(8, isJson.mul(0x1f)));
    const size = code.variable('size', i32(0));
    const endValue = (row: I32, end: I32) => {
      code.store(memory.i32(row.shl(2), TEXT.values), size);
      size.set(end);
      code.store(memory.i32(row.shl(2), TEXT.values + 4), size);
    };
    const declined = eachSpan(
      code,
      first,
      count,
      ({ row, start, end, decline }) => {
        // All copies are validated as one, so none may go on with a character that the one before it began.
        decline.jumpIf(end.sub(start).gtU(maxLength).or(byteAt(start).shrU(6).eq(2)));
        const copy = { from: code.variable('from', start), to: code.variable('to', out.add(size)), end, decline };
        const { from, to } = copy;
        code.while('each_block', from.lt(end), () => {
          const block = code.let('block', blockAt(from));
          code.store(memory.vec(8, to), block);
          // Only the top bit of each lane counts, which a byte beyond ASCII has by itself.
          const odd = block.and(unchecked).or(block.minU(forbidden).eq(block)).or(block.eq(escapers));
          const left = code.let('left', end.sub(from).min(16));
          const found = code.let('found', odd.bitmask().and(i32(1).shl(left).sub(1)));
          const pass = (bytes: I32) => [from, to].map((place) => place.set(place.add(bytes)));
          code.when(
            found.not(),
            () => pass(left),
            () => {
              pass(code.let('plain', found.trailingZeros()));
              decline.jumpIf(byteAt(from).ne(escaper));
              code.when(
                isJson,
                () => undoJsonEscape(code, copy),
                () => undoQuoting(code, copy, escaper),
              );
              decline.jumpIf(from.gt(end));
            },
          );
        });
        endValue(row, to.sub(out));
      },
      (row) => endValue(row, size),
    );
    code.when(module.call(code, isUtf8, out, size), () => code.return(declined));
    code.for('row', first, count, 1, (row) => code.store(spanOf(row).start, i32(DECLINED)));
    return count.sub(first);
  },
);
