import { LINE_COLUMN } from '../../../storage/kernels/writing-layout.ts';
import { i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { eachValue, Output, spanAt } from './output.ts';

/** The sum stops at the greatest signed integer. */
const sumLengths = routine('sum_lengths', ['spans', 'count'], (code, [spans, count]) => {
  const sum = code.variable('sum', i64(0));
  eachValue(code, spans, count, 8, (span) => sum.set(sum.add(memory.i32(span, 4).value.to(64, true))));
  return sum.min(2 ** 31 - 1).to(32);
});

/** Gives each row a span: the next of the values', or that of the text for NULL. */
const spreadSpans = routine(
  'spread_spans',
  ['spans', 'nulls', 'rows', 'to', 'nullText', 'nullLength'],
  (code, [spans, nulls, rows, to, nullText, nullLength]) => {
    const nullSpan = code.let('nullSpan', nullLength.to(64).shl(32).or(nullText.to(64, true)));
    const next = code.variable('next', spans);
    code.for('row', 0, rows, 1, (row) => {
      const isNull = code.let('isNull', memory.u8(nulls.add(row)).value);
      code.store(memory.i64(to.add(row.shl(3))), select(isNull, nullSpan, memory.i64(next).value));
      next.set(next.add(select(isNull, i32(0), i32(8))));
    });
    return rows;
  },
);

/** Writes each row's fields, with their columns' prefixes. One more column has only a prefix, which ends the line. */
const joinLines = routine('join_lines', ['columns', 'count', 'rows', 'out'], (code, [columns, count, rows, start]) => {
  const out = new Output(code, start);
  const ending = spanAt(code, columns.add(count.mul(LINE_COLUMN.size)));
  code.for('row', 0, code.let('end', rows.shl(3)), 8, (row) => {
    eachValue(code, columns, count, LINE_COLUMN.size, (column) => {
      const field = spanAt(code, code.let('span', memory.i32(column, LINE_COLUMN.spans).value.add(row)));
      out.copy(spanAt(code, column));
      out.copy(field);
    });
    out.copy(ending);
  });
  return out.at;
});

export const LINE_KERNELS = [sumLengths, spreadSpans, joinLines];
