import {
  CARRIAGE_RETURN,
  DECLINED,
  FAULTS,
  LINE_FEED,
  NULL_FIELD,
  RECORD,
  TEXT,
} from '../../../storage/kernels/text.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { isLineEnd, markAt, TextCursor } from './cursor.ts';
import { spanOf } from './spans.ts';
import { byteAt } from './staged-text.ts';

/** Finds the fields of records. A record ends at LF, CRLF or CR. A quote opens only at the start of a field. */
export const tokenise = routine(
  'tokenise',
  ['start', 'end', 'isClosed', 'table', 'stride', 'limit'],
  (code, [start, end, isClosed, table, stride, limit]) => {
    const cursor = new TextCursor(code, start, end);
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
      const bound = memory.i32(record.add(width.shl(2)), 4 * RECORD.bounds);
      code.loop('each_field', (again) => {
        const hasRoom = width.leU(lastBound);
        code.when(cursor.byte.ne(quote.byte).and(hasRoom), () =>
          cursor.passBareFields(hasRoom, (fieldStart) => {
            width.set(width.add(1));
            code.store(bound, fieldStart);
          }),
        );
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
        code.when(hasRoom, () => code.store(bound, at));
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
  const cursor = new TextCursor(code, start, end);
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
 * An empty field is NULL if `emptiness` says so. Another may be if it has the length and the first byte of a text that
 * means NULL: each mask has a bit for the last five bits of these. A field that a short record lacks has the length -1.
 */
export const locateFields = routine(
  'locate_fields',
  ['bounds', 'stride', 'count', 'nullLengths', 'nullStarts', 'emptiness'],
  (code, [bounds, stride, count, nullLengths, nullStarts, emptiness]) => {
    const [quote, padding] = [markAt(code, 'quote').byte, markAt(code, 'padding').byte];
    code.for('row', 0, count, 1, (row) => {
      const address = code.let('address', bounds.add(row.mul(stride)));
      const start = code.variable('start', memory.i32(address).value);
      const end = code.let('end', memory.i32(address, 4).value.sub(1));
      code.while('padding', byteAt(start).eq(padding), () => start.set(start.add(1)));
      const [first, length] = [code.let('first', byteAt(start)), code.let('length', end.sub(start))];
      const quotes = code.let('quotes', first.eq(quote).and(length.gt(0)));
      const mayBeNull = nullLengths.shrU(length).and(nullStarts.shrU(first)).and(1);
      const ifEmpty = select(emptiness.shrU(quotes).and(1), i32(NULL_FIELD), start.add(quotes));
      const ifFilled = select(mayBeNull.or(length.lt(0)), i32(DECLINED), start.add(quotes));
      code.store(spanOf(row).start, select(length.eq(quotes.shl(1)), ifEmpty, ifFilled));
      code.store(spanOf(row).end, end.sub(quotes));
    });
    return count;
  },
);
