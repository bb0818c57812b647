import {
  BITS_IN_BASE,
  BREAK_LINES,
  DECODE_HEX,
  FROM_BASE64,
  IN_BASE,
  TO_BASE,
  UNHEX,
} from '../../../ir/functions/text/byte-codes.ts';
import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import { divideUpperBits } from '../../values/long-division.ts';
import { Text } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import { type I32, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, hexValueOf, isDigit, isLetter, putCharacter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';

const isWhiteSpace = (byte: I32): I32 => byte.eq(byteOf(' ')).or(byte.sub(byteOf('\t')).ltU(5));

/** The blob that pairs of hexadecimal digits spell. With `isOdd`, a zero stands before the first digit. */
export function blobOfHex(site: Site, text: Text, isOdd = i32(0)): Text {
  const { code } = site;
  site.decline(text.length.gtU(MAX_BUILT_LENGTH));
  const output = site.output();
  output.reserve(text.length.add(2));
  // The first digit of a pair, or -1 between pairs.
  const high = code.variable('high', isOdd.sub(1));
  code.for('digit', text.address, text.end, 1, (at) =>
    code.when(high.ge(0).or(isWhiteSpace(memory.u8(at).value).not()), () => {
      const nibble = hexValueOf(code, memory.u8(at).value);
      site.decline(nibble.lt(0));
      code.when(high.ge(0), () => putCharacter(code, output, code.let('byte', high.shl(4).or(nibble))));
      high.set(select(high.lt(0), nibble, i32(-1)));
    }),
  );
  site.decline(high.ge(0));
  return output.finish();
}

/** Passes over white space. The padding may be left out. */
const fromBase64 = implement(FROM_BASE64, (site, [text]) => {
  const { code } = site;
  site.decline(text.length.gtU(MAX_BUILT_LENGTH));
  const output = site.output();
  output.reserve(text.length.shl(1));
  const [bits, count, padding] = ['bits', 'count', 'padding'].map((name) => code.variable(name, i32(0)));
  code.for('digit', text.address, text.end, 1, (at) =>
    code.block('digit', (next) => {
      const byte = code.let('byte', memory.u8(at).value);
      padding.set(padding.add(byte.eq(byteOf('='))));
      next.jumpIf(isWhiteSpace(byte).or(byte.eq(byteOf('='))));
      const isSign = byte.eq(byteOf('+')).or(byte.eq(byteOf('/')));
      site.decline(padding.or(isLetter(byte).or(isDigit(byte)).or(isSign).not()));
      const letter = byte.sub(select(byte.geU(byteOf('a')), i32(byteOf('a') - 26), i32(byteOf('A'))));
      const other = select(isDigit(byte), byte.add(52 - byteOf('0')), byte.eq(byteOf('/')).add(62));
      bits.set(bits.shl(6).or(select(isLetter(byte), letter, other)));
      count.set(count.add(1).and(3));
      next.jumpIf(count.eq(1));
      // The second, third and fourth digit of a group each end a byte, with 4, 2 and 0 bits to spare.
      putCharacter(code, output, code.let('byte', bits.shrU(i32(4).sub(count).and(3).shl(1)).and(0xff)));
    }),
  );
  site.decline(count.eq(1).or(padding.ne(0).and(count.not().or(count.add(padding).ne(4)))));
  return output.finish();
});

const LINE_LENGTH = 76;

const breakLines = implement(BREAK_LINES, (site, [text]) => {
  const output = site.output();
  site.code.for('line', 0, text.length, LINE_LENGTH, (done) => {
    const length = site.code.let('length', text.length.sub(done).min(LINE_LENGTH));
    output.append(new Text(text.address.add(done), length));
    // As in PostgreSQL, padding does not fill a line.
    const isPadded = memory.u8(text.address.add(done).add(length).sub(1)).value.eq(byteOf('='));
    site.code.when(length.eq(LINE_LENGTH).and(isPadded.not()), () => output.appendByte(byteOf('\n')));
  });
  return output.finish();
});

const MAX_DIGITS = 130;

/** Writes the digits of an unsigned number from the last to the first, by long division, into temporary memory. */
function inBase(site: Site, magnitude: Wide, base: I32, least: I32, isNegative = i32(0)): Text {
  const { code } = site;
  const end = code.let('end', site.temporary(i32(MAX_DIGITS)).add(MAX_DIGITS));
  const [low, high] = [code.variable('low', magnitude.low), code.variable('high', magnitude.high)];
  const [start, divisor] = [code.variable('start', end), code.let('divisor', base.to(64))];
  code.loop('each_digit', (again) => {
    const { carried, rest } = divideUpperBits(code, high, low, divisor);
    low.set(carried.or(rest.divU(divisor)));
    const digit = code.let('digit', rest.remU(divisor).to(32));
    start.set(start.sub(1));
    code.store(memory.u8(start), digit.add(select(digit.ltU(10), i32(byteOf('0')), i32(byteOf('A') - 10))));
    again.jumpIf(low.or(high).ne(0).or(end.sub(start).lt(least)));
  });
  code.store(memory.u8(start.sub(1)), i32(byteOf('-')));
  start.set(start.sub(isNegative));
  return new Text(start, end.sub(start));
}

export function signedInBase(site: Site, { low, high }: Wide, base: I32): Text {
  const sign = site.code.let('sign', high.shr(63));
  return inBase(site, new Wide(low.xor(sign), high.xor(sign)).sub(new Wide(sign, sign)), base, i32(0), high.lt(0));
}

function copied(site: Site, text: Text): Text {
  const output = site.output();
  output.append(text);
  return output.finish();
}

export const BYTE_FORMATS = [
  implement(DECODE_HEX, (site, [text]) => blobOfHex(site, text)),
  implement(UNHEX, (site, [text]) => blobOfHex(site, text, text.length.and(1))),
  fromBase64,
  breakLines,
  implement(IN_BASE, (site, [value, base]) => copied(site, signedInBase(site, value, base))),
  implement(BITS_IN_BASE, (site, [bits, base]) => copied(site, inBase(site, new Wide(bits, i64(0)), base, i32(0)))),
  implement(TO_BASE, (site, [value, base, length]) => {
    site.decline(value.lt(0).or(base.sub(2).gtU(34)).or(length.gtU(64)));
    return copied(site, inBase(site, new Wide(value, i64(0)), base, length));
  }),
];
