import { DAMAGED } from '../../../storage/kernels/page-outcomes.ts';
import { i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { copyOver } from '../encoding/byte-strings.ts';
import { PageCursor } from './hybrid.ts';

// Text stays where it lies in its page. These kernels list a *span* for each value: its address, and then its length.
// They return the bytes that the texts cover, which can then be checked as one UTF-8 text, or else `DAMAGED`.

/** In PLAIN each text follows its length. That is overwritten with zeros, which no character goes on across. */
const findTexts = routine('find_texts', ['from', 'end', 'count', 'spans'], (code, [from, end, count, spans]) => {
  const cursor = new PageCursor(code, from, end);
  code.for('text', spans, code.let('spansEnd', spans.add(count.shl(3))), 8, (span) => {
    cursor.need(i32(4));
    const length = code.let('length', memory.i32(cursor.at).value);
    code.store(memory.i32(cursor.at), i32(0));
    cursor.skip(i32(4));
    cursor.need(length);
    code.store(memory.i32(span), cursor.at);
    code.store(memory.i32(span, 4), length);
    cursor.skip(length);
  });
  return cursor.at.sub(from);
});

/** In DELTA_LENGTH_BYTE_ARRAY the texts lie end to end, so none may start within a character. */
const cutTexts = routine('cut_texts', ['from', 'end', 'count', 'lengths', 'spans'], (code, args) => {
  const [from, end, count, lengths, spans] = args;
  const cursor = new PageCursor(code, from, end);
  code.for('text', 0, count, 1, (i) => {
    const length = code.let('length', memory.i32(lengths.add(i.shl(2))).value);
    const goesOn = memory.u8(cursor.at).value.and(0xc0).eq(0x80).and(length.ne(0));
    cursor.need(length.or(i32(0).sub(goesOn)));
    const span = code.address('span', spans.add(i.shl(3)));
    code.store(memory.i32(span), cursor.at);
    code.store(memory.i32(span, 4), length);
    cursor.skip(length);
  });
  return cursor.at.sub(from);
});

/** The bytes of the texts of some spans, unless those are over a limit. */
const measureTexts = routine('measure_texts', ['spans', 'count', 'limit'], (code, [spans, count, limit]) => {
  const size = code.variable('size', i64(0));
  code.for('text', spans, code.let('spansEnd', spans.add(count.shl(3))), 8, (span) =>
    size.set(size.add(memory.i32(span, 4).value.to(64, true))),
  );
  return select(size.gtU(limit.to(64, true)), i32(DAMAGED), size.to(32));
});

/** Copies the texts of some spans end to end, and lists their bounds. */
const joinTexts = routine('join_texts', ['spans', 'count', 'bounds', 'out'], (code, [spans, count, bounds, out]) => {
  const size = code.variable('size', i32(0));
  code.store(memory.i32(bounds), size);
  code.for('text', 0, count, 1, (i) => {
    const span = code.address('span', spans.add(i.shl(3)));
    const length = code.let('length', memory.i32(span, 4).value);
    copyOver(code, out.add(size), code.let('from', memory.i32(span).value), length);
    size.set(size.add(length));
    code.store(memory.i32(bounds.add(i.shl(2)), 4), size);
  });
  return size;
});

export const TEXT_KERNELS = [findTexts, cutTexts, measureTexts, joinTexts];
