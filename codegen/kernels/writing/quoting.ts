import { WRITING } from '../../../storage/kernels/writing-layout.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import { eachValue, Output, type Span, spanAt, spelling } from './output.ts';
import { hexDigits } from './wide.ts';

/** Marks some of sixteen bytes. */
type ByteTest = (block: Vec) => Vec;

const oneOf =
  (wanted: readonly Vec[]): ByteTest =>
  (block) =>
    wanted.map((each) => block.eq(each)).reduce((a, b) => a.or(b));

const splats = (code: Code, ascii: string): Vec[] => Array.from(ascii, (each) => code.lanes(8, [each.charCodeAt(0)]));

/** How many bytes come before the first that passes a test. It is the length if none does. */
function findByte(code: Code, { start, length }: Span, test: ByteTest): I32 {
  const at = code.variable('at', i32(0));
  code.loop('each_block', (again) => {
    const marks = code.let('marks', test(code.let('block', memory.vec(8, start.add(at)).value)).bitmask());
    at.set(at.add(marks.or(1 << 16).trailingZeros()));
    again.jumpIf(marks.not().and(at.ltU(length)));
  });
  return code.let('found', at.min(length));
}

/** Writes a text between quotes. The bytes that pass the test are left to `writeEscaped`. */
function writeQuoted(out: Output, text: Span, quote: I32, test: ByteTest, writeEscaped: (byte: I32) => void): void {
  const { code } = out;
  const [at, end] = [code.variable('at', text.start), code.let('end', text.start.add(text.length))];
  out.byte(quote);
  code.while('each_stretch', at.ltU(end), () => {
    const block = code.let('block', memory.vec(8, at).value);
    const plain = code.let(
      'plain',
      test(block)
        .bitmask()
        .or(1 << 16)
        .trailingZeros(),
    );
    const length = code.let('length', plain.min(end.sub(at)));
    code.store(memory.vec(8, out.at), block);
    out.skip(length);
    at.set(at.add(length));
    code.when(plain.lt(16).and(at.ltU(end)), () => {
      writeEscaped(code.let('byte', memory.u8(at).value));
      at.set(at.add(1));
    });
  });
  out.byte(quote);
}

/** JavaScript's white space, beyond ASCII, in UTF-8. */
const WIDE_SPACES = [...'\u00a0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff']
  .concat(Array.from({ length: 11 }, (_, at) => String.fromCharCode(0x2000 + at)))
  .map((space) => new TextEncoder().encode(space));

/** Whether a text that is not empty starts or ends with white space. */
function hasOuterSpace(code: Code, { start, length }: Span): I32 {
  const end = code.let('end', start.add(length));
  const [first, last] = [start, end.sub(1)].map((at) => code.let('edge', memory.u8(at).value));
  const isSpace = (byte: I32) => byte.eq(0x20).or(byte.sub(9).leU(4));
  const found = code.variable('found', isSpace(first).or(isSpace(last)));
  // Each wide space starts with one of a few bytes, which spares most other scripts the search.
  const mayBeWide = (at: I32) => memory.u8(at).value.eq(0xc2).or(memory.u8(at).value.geU(0xe1));
  code.when(first.or(last).geU(0x80), () =>
    code.when(
      mayBeWide(start)
        .or(mayBeWide(end.sub(2)))
        .or(mayBeWide(end.sub(3))),
      () => {
        for (const space of WIDE_SPACES) {
          const word = space.reduceRight((sum, byte) => (sum << 8) | byte, 0);
          const isAt = (at: I32) =>
            memory
              .i32(at)
              .value.and(256 ** space.length - 1)
              .eq(word);
          found.set(
            found.or(
              isAt(start)
                .or(isAt(end.sub(space.length)))
                .and(length.geU(space.length)),
            ),
          );
        }
      },
    ),
  );
  return found;
}

function equals(code: Code, a: Span, b: Span): I32 {
  const isEqual = code.variable('isEqual', a.length.eq(b.length));
  code.when(isEqual, () =>
    code.for('byte', 0, a.length, 1, (at) =>
      isEqual.set(isEqual.and(memory.u8(a.start.add(at)).value.eq(memory.u8(b.start.add(at)).value))),
    ),
  );
  return isEqual;
}

/**
 * Quotes the fields of CSV that need it, and leaves the others where they are. Spreadsheets split at any of the usual
 * delimiters and trim spaces, and a bare zero byte marks a binary file, so free text is quoted for those too. Returns
 * the end of what it wrote. If there is no quote for a field, it returns the complement of that one's number.
 */
export const quoteFields = routine(
  'quote_fields',
  ['spans', 'count', 'out', 'isFree', 'isForced', 'nullText', 'nullLength'],
  (code, [spans, count, start, isFree, isForced, nullText, nullLength]) => {
    const out = new Output(code, start);
    const dialect = [0, 1, 2].map((at) => code.let('dialect', memory.u8(i32(WRITING.dialect + at)).value));
    const [delimiter, quote, escaper] = dialect;
    const isCautious = code.let('isCautious', isFree.and(quote.ne(0)));
    const splat = (byte: I32) => code.let('splat', Vec.splat(8, byte));
    const usual = Array.from('",;\t', (each) => splat(select(isCautious, i32(each.charCodeAt(0)), delimiter)));
    const isSpecial = oneOf([splat(delimiter), splat(quote), ...usual, ...splats(code, '\r\n\0')]);
    const isEscaped = oneOf([splat(quote), splat(escaper)]);
    eachValue(code, spans, count, 8, (address) => {
      const text = spanAt(code, address);
      const hasSpecial = findByte(code, text, isSpecial).ltU(text.length);
      const looksNull = equals(code, text, { start: nullText, length: nullLength });
      const mayBeTrimmed = isCautious.and(text.length.not().or(hasOuterSpace(code, text)));
      code.when(isForced.or(hasSpecial).or(looksNull).or(mayBeTrimmed), () => {
        code.when(quote.not(), () => code.return(address.sub(spans).shrU(3).xor(-1)));
        out.spanning(address, () =>
          writeQuoted(out, text, quote, isEscaped, (byte) => {
            out.byte(escaper);
            out.byte(byte);
          }),
        );
      });
    });
    return out.at;
  },
);

/** The letters that stand for control characters after a backslash, from U+0000 on. */
const SHORT_ESCAPES = Array.from('uuuuuuuubtnufruu', (letter) => letter.charCodeAt(0));

/** Makes strings of JSON, just as `JSON.stringify` does. */
export const quoteStrings = spelling('quote_strings', 8, [], (out, address) => {
  const { code } = out;
  const isEscaped: ByteTest = (block) => oneOf([...splats(code, '"\\'), block.minU(code.lanes(8, [0x1f]))])(block);
  const pick = (table: Vec, index: I32) => table.swizzle(Vec.splat(8, index)).lane(0) as I32;
  writeQuoted(out, spanAt(code, address), i32(0x22), isEscaped, (byte) => {
    const letter = code.let('letter', select(byte.gt(0x1f), byte, pick(code.lanes(8, SHORT_ESCAPES), byte.min(15))));
    out.byte('\\');
    out.byte(letter);
    code.when(letter.eq(SHORT_ESCAPES[0]), () => {
      out.text('00');
      for (const nibble of [byte.shrU(4), byte.and(15)]) out.byte(pick(hexDigits(code), nibble));
    });
  });
});
