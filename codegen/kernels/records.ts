import { CARRIAGE_RETURN, DECLINED, FAULTS, LINE_FEED, RECORD, TEXT } from '../../storage/kernels/text.ts';
import type { Code, Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';
import { Vec } from '../wasm/vec.ts';
import { blockAt, byteAt, spanOf } from './spans.ts';

const isLineEnd = (byte: I32): I32 => byte.eq(LINE_FEED).or(byte.eq(CARRIAGE_RETURN));

/** One of the bytes of the dialect. In its lanes, a line feed stands in for one that the dialect lacks. */
function markAt(code: Code, name: 'delimiter' | 'quote' | 'escaper' | 'padding') {
  const byte = code.hoist(name, memory.i32(i32(TEXT[name])).value);
  return { byte, lanes: code.hoist(`${name}.lanes`, Vec.splat(8, select(byte.lt(0), i32(LINE_FEED), byte))) };
}

/** A place in delimited text, which moves on sixteen bytes at a time. */
class Cursor {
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
    const found = code.declare('found', i32(0));
    const look = () => {
      const block = code.let('block', blockAt(this.at));
      const matches = marks.map((mark) => block.eq(mark)).reduce((any, match) => any.or(match));
      found.set(matches.bitmask());
    };
    look();
    code.while('seek', found.not(), () => {
      this.advance(16);
      look();
    });
    this.advance(found.trailingZeros());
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

/** Finds the fields of records. A record ends at LF, CRLF or CR. A quote opens only at the start of a field. */
export const tokenise = routine(
  'tokenise',
  ['start', 'end', 'isClosed', 'table', 'stride', 'limit'],
  (code, [start, end, isClosed, table, stride, limit]) => {
    const cursor = new Cursor(code, start, end);
    const { at, delimiter, quote } = cursor;
    const padding = markAt(code, 'padding').byte;
    const count = code.variable('count', i32(0));
    const record = code.variable('record', table);
    const word = (offset: number) => memory.i32(record, 4 * offset);
    const lastBound = code.let('lastBound', stride.shrU(2).sub(RECORD.bounds + 1));
    code.store(word(RECORD.end), i32(0));
    code.while('each_record', count.ltU(limit).and(at.ltU(end)), () => {
      const [width, lines] = [code.variable('width', i32(0)), code.variable('lines', i32(1))];
      const fail = (fault: number) => {
        code.store(word(RECORD.width), width);
        code.store(word(RECORD.end), i32(fault));
        code.return(count);
      };
      const byte = code.declare('byte', i32(0));
      code.store(word(RECORD.bounds), at);
      code.loop('each_field', (again) => {
        code.while('padding', cursor.byte.eq(padding), () => cursor.advance());
        code.when(
          cursor.byte.ne(quote.byte),
          () => cursor.seek(delimiter.lanes),
          () => {
            const stop = () => code.return(count);
            cursor.skipQuoted(() => code.when(isClosed, () => fail(FAULTS.unclosedQuote), stop), lines);
            code.when(cursor.isSeparator(cursor.byte).not(), () => fail(FAULTS.textAfterQuote));
          },
        );
        byte.set(cursor.byte);
        cursor.advance();
        width.set(width.add(1));
        code.when(width.leU(lastBound), () => code.store(memory.i32(record.add(width.shl(2)), 4 * RECORD.bounds), at));
        again.jumpIf(byte.eq(delimiter.byte));
      });
      // The next chunk may go on with this record, or bring the second half of a CRLF.
      const isReturn = code.let('isReturn', byte.eq(CARRIAGE_RETURN));
      code.when(at.add(isReturn).gtU(end).and(isClosed.not()), () => code.return(count));
      code.store(word(RECORD.width), width);
      code.store(word(RECORD.end), at.sub(1));
      code.store(word(RECORD.lines), lines);
      at.set(at.add(isReturn.and(cursor.byte.eq(LINE_FEED))).min(end));
      code.store(word(RECORD.next), at);
      count.set(count.add(1));
      record.set(record.add(stride));
      code.store(word(RECORD.end), i32(0));
    });
    return count;
  },
);

/** Finds the same records as `tokenise`, but for blank lines. It passes over delimiters, so it is far quicker. */
export const countRecords = routine('count_records', ['start', 'end', 'wanted'], (code, [start, end, wanted]) => {
  const cursor = new Cursor(code, start, end);
  const { at, quote } = cursor;
  const padding = markAt(code, 'padding').byte;
  const count = code.variable('count', i32(0));
  const stop = () => code.return(count);
  const passQuote = () => {
    const before = code.variable('before', at);
    const previous = memory.u8(before, TEXT.text - 1).value;
    code.while('padding', before.gt(start).and(previous.eq(padding)), () => before.set(before.sub(1)));
    code.when(
      before.eq(start).or(cursor.isSeparator(previous)),
      () => cursor.skipQuoted(stop),
      () => cursor.advance(),
    );
  };
  const passLineEnds = () => {
    code.while('line_end', at.ltU(end).and(isLineEnd(cursor.byte)), () => cursor.advance());
    code.when(at.geU(end), stop);
    code.store(memory.i32(i32(TEXT.cut)), at);
    count.set(count.add(1));
  };
  code.store(memory.i32(i32(TEXT.cut)), at);
  code.while('each_mark', count.ltU(wanted), () => {
    cursor.seek(quote.lanes);
    code.when(cursor.byte.eq(quote.byte), passQuote, passLineEnds);
  });
  return count;
});

/**
 * A field may mean NULL if it has the length and the first byte of such a text. Each mask has a bit for the last five
 * bits of these. A field that a short record lacks has the length -1.
 */
export const locateFields = routine(
  'locate_fields',
  ['bounds', 'stride', 'count', 'nullLengths', 'nullStarts'],
  (code, [bounds, stride, count, nullLengths, nullStarts]) => {
    const [quote, padding] = [markAt(code, 'quote').byte, markAt(code, 'padding').byte];
    code.for('row', 0, count, 1, (row) => {
      const address = code.let('address', bounds.add(row.mul(stride)));
      const start = code.variable('start', memory.i32(address).value);
      const end = code.let('end', memory.i32(address, 4).value.sub(1));
      code.while('padding', byteAt(start).eq(padding), () => start.set(start.add(1)));
      const [first, length] = [code.let('first', byteAt(start)), code.let('length', end.sub(start))];
      const startsAlike = nullStarts.shrU(first).or(length.not());
      const mayBeNull = nullLengths.shrU(length).and(startsAlike).and(1).or(length.lt(0));
      const quotes = code.let('quotes', first.eq(quote));
      code.store(spanOf(row).start, select(mayBeNull, i32(DECLINED), start.add(quotes)));
      code.store(spanOf(row).end, end.sub(quotes));
    });
    return count;
  },
);
