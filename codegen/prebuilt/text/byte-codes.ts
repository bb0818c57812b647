import { FROM_UTF8, TO_BASE64, TO_UTF8, URL_DECODE, URL_ENCODE } from '../../../ir/functions/text/byte-codes.ts';
import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import type { Text } from '../../values/native.ts';
import { isAscii } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, hexValueOf, isDigit, isLetter, putCharacter, widthOf } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { bytesOfBlob } from './codes.ts';
import { declineIfLong } from './limits.ts';

/** A text in which each byte becomes at most so many. */
function rewritten(site: Site, text: Text, growth: number, write: (output: Output, byte: I32) => void): Text {
  const { code } = site;
  declineIfLong(site, text);
  const output = site.output();
  output.reserve(text.length.mul(growth));
  code.for('byte', text.address, text.end, 1, (at) => write(output, code.let('byte', memory.u8(at).value)));
  return output.finish();
}

function blobOfText(site: Site, text: Text): Text {
  site.code.when(site.call(isAscii, text.address, text.length), () => site.return(text));
  return rewritten(site, text, 2, (output, byte) => putCharacter(site.code, output, byte));
}

const toUtf8 = implement(TO_UTF8, (site, [text]) => blobOfText(site, text));

const urlEncode = implement(URL_ENCODE, (site, [text]) =>
  rewritten(site, text, 3, (output, byte) => {
    const isKept = [...'_.~-'].reduce((any, mark) => any.or(byte.eq(byteOf(mark))), isLetter(byte).or(isDigit(byte)));
    const putEscape = () => {
      output.put(byteOf('%'));
      for (const nibble of [byte.shrU(4), byte.and(15)])
        output.put(nibble.add(select(nibble.ltU(10), i32(48), i32(55))));
    };
    site.code.when(isKept, () => output.put(byte), putEscape);
  }),
);

/** Declines bytes that are not UTF-8. The first two of a character tell whether it is too long, too high or a surrogate. */
function insistOnUtf8(site: Site, start: I32, end: I32): void {
  const { code } = site;
  const at = code.variable('at', start);
  code.while('each_character', at.ltU(end), () => {
    const lead = code.let('lead', memory.u8(at).value);
    const width = code.let('width', widthOf(lead));
    code.when(lead.geU(0x80), () => {
      site.decline(
        lead
          .sub(0xc2)
          .gtU(0xf4 - 0xc2)
          .or(end.sub(at).ltU(width)),
      );
      code.for('continuation', 1, width, 1, (nth) => site.decline(memory.u8(at.add(nth)).value.and(0xc0).ne(0x80)));
      const pair = code.let('pair', lead.shl(8).or(memory.u8(at, 1).value));
      const excluded = [
        [0xe080, 0xe09f],
        [0xeda0, 0xedbf],
        [0xf080, 0xf08f],
        [0xf490, 0xf4bf],
      ];
      site.decline(excluded.reduce((any, [first, last]) => any.or(pair.sub(first).leU(last - first)), i32(0)));
    });
    at.set(at.add(width));
  });
}

const fromUtf8 = implement(FROM_UTF8, (site, [blob]) => {
  site.code.when(site.call(isAscii, blob.address, blob.length), () => site.return(blob));
  const bytes = bytesOfBlob(site, blob);
  insistOnUtf8(site, bytes.address, bytes.end);
  const output = site.output();
  output.append(bytes);
  return output.finish();
});

const urlDecode = implement(URL_DECODE, (site, [text]) => {
  const { code } = site;
  const output = site.output();
  output.reserve(text.length);
  const [at, escapedBits] = [code.variable('at', text.address), code.variable('escapedBits', i32(0))];
  code.while('each_byte', at.ltU(text.end), () => {
    const byte = code.variable('byte', memory.u8(at).value);
    code.when(byte.eq(byteOf('%')).and(text.end.sub(at).geU(3)), () => {
      const [high, low] = [1, 2].map((offset) => hexValueOf(code, memory.u8(at, offset).value));
      code.when(high.or(low).ge(0), () => {
        byte.set(high.shl(4).or(low));
        escapedBits.set(escapedBits.or(byte));
        at.set(at.add(2));
      });
    });
    output.put(byte);
    at.set(at.add(1));
  });
  code.when(escapedBits.geU(0x80), () => insistOnUtf8(site, output.start, output.at));
  return output.finish();
});

/** The constants are the 64 digits. */
const toBase64 = implement(TO_BASE64, (site, [blob]) => {
  const { code, constants } = site;
  const { address, length } = bytesOfBlob(site, blob);
  site.decline(length.gtU(MAX_BUILT_LENGTH));
  code.store(memory.u16(address.add(length)), i32(0));
  const output = site.output();
  output.reserve(length.add(2).divU(3).shl(2));
  code.for('done', 0, length, 3, (done) => {
    const bytes = [0, 1, 2].map((offset) => memory.u8(address.add(done), offset).value);
    const bits = code.let(
      'bits',
      bytes.reduce((all, byte) => all.shl(8).or(byte)),
    );
    for (let nth = 0; nth < 4; nth++) {
      const digit = memory.u8(constants.add(bits.shrU(18 - 6 * nth).and(63))).value;
      output.put(select(length.sub(done).geU(nth), digit, i32(byteOf('='))));
    }
  });
  return output.finish();
});

export const BYTE_FUNCTIONS = [toUtf8, fromUtf8, urlEncode, urlDecode, toBase64];
