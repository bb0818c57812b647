import { CARRIAGE_RETURN, CHUNK_BYTES, LINE_FEED, TEXT } from '../../../storage/kernels/text.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import { blockAt, byteAt, placesOf, seek } from './staged-text.ts';

export const isLineEnd = (byte: I32): I32 => byte.eq(LINE_FEED).or(byte.eq(CARRIAGE_RETURN));

/** One of the bytes of the dialect. In its lanes, a line feed stands in for one that the dialect lacks. */
export function markAt(code: Code, name: 'delimiter' | 'quote' | 'escaper' | 'padding') {
  const byte = code.hoist(name, memory.i32(i32(TEXT[name])).value);
  return { byte, lanes: code.hoist(`${name}.lanes`, Vec.splat(8, select(byte.lt(0), i32(LINE_FEED), byte))) };
}

/** A place in delimited text, which moves on whole vectors at a time. */
export class TextCursor {
  readonly at: Variable<I32>;
  readonly delimiter: ReturnType<typeof markAt>;
  readonly quote: ReturnType<typeof markAt>;

  constructor(
    private readonly code: Code,
    start: I32,
    private readonly end: I32,
  ) {
    this.at = code.variable('at', start);
    this.delimiter = markAt(code, 'delimiter');
    this.quote = markAt(code, 'quote');
  }

  get byte(): I32 {
    return byteAt(this.at);
  }

  advance(bytes: I32 | number = 1): void {
    this.at.set(this.at.add(bytes));
  }

  isSeparator(byte: I32): I32 {
    return isLineEnd(byte).or(byte.eq(this.delimiter.byte));
  }

  /** Moves to the next line end, or to any of some other bytes before it. */
  seek(...others: Vec[]): void {
    const { code } = this;
    const marks = [code.lanes(8, [LINE_FEED]), code.lanes(8, [CARRIAGE_RETURN]), ...others];
    seek(code, this.at, (block) => placesOf(block, marks));
  }

  /**
   * Moves from the start of a field to that of the first one which holds a quote or ends its line, and tells `onField`
   * where each further field starts. One look at 64 bytes serves all the fields in them. It stops early unless `goesOn`.
   */
  passBareFields(goesOn: I32, onField: (start: I32) => void): void {
    const { code, at } = this;
    const stops = [code.lanes(8, [LINE_FEED]), code.lanes(8, [CARRIAGE_RETURN]), this.quote.lanes];
    const from = code.variable('from', at);
    code.loop('each_chunk', (again) => {
      const blocks = [0, 16, 32, 48].map((offset) => code.let('block', blockAt(from, offset)));
      const bitsOf = (marks: readonly Vec[]): I64 =>
        blocks
          .map((block, i) =>
            placesOf(block, marks)
              .to(64, true)
              .shl(16 * i),
          )
          .reduce((all, bits) => all.or(bits));
      const ends = code.let('ends', bitsOf(stops));
      const beforeEnd = ends.sub(1).and(ends.xor(-1));
      const delimiters = code.variable('delimiters', bitsOf([this.delimiter.lanes]).and(beforeEnd));
      code.while('each_delimiter', delimiters.ne(0), () => {
        at.set(from.add(delimiters.trailingZeros().to(32)).add(1));
        onField(at);
        delimiters.set(delimiters.and(delimiters.sub(1)));
      });
      from.set(from.add(CHUNK_BYTES));
      again.jumpIf(ends.not().and(goesOn));
    });
  }

  /** Moves from an opening quote to behind its closing one. `onUnclosed` must leave the function. */
  skipQuoted(onUnclosed: () => void, lines?: Variable<I32>): void {
    const { code, quote } = this;
    const escaper = markAt(code, 'escaper');
    this.advance();
    code.loop('quoted', (again) => {
      this.seek(quote.lanes, escaper.lanes);
      code.when(this.at.geU(this.end), onUnclosed);
      const byte = code.let('byte', this.byte);
      this.advance();
      const next = code.let('next', this.byte);
      code.when(byte.eq(escaper.byte).and(next.eq(quote.byte).or(next.eq(escaper.byte))), () => {
        this.advance();
        again.jump();
      });
      lines?.set(lines.add(byte.eq(LINE_FEED).or(byte.eq(CARRIAGE_RETURN).and(next.ne(LINE_FEED)))));
      again.jumpIf(byte.ne(quote.byte));
    });
  }
}
