import { ENCODE_HEX } from '../../../ir/functions/text/byte-codes.ts';
import { ASCII, CHR, TO_HEX_32, TO_HEX_64 } from '../../../ir/functions/text/codes.ts';
import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import { PREPARED_TEXTS } from '../../../ir/prebuilt/prepared-text.ts';
import { hexDigits } from '../../kernels/writing/wide.ts';
import { Text } from '../../values/native.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { Vec } from '../../wasm/vec.ts';
import { byteOf, putCharacter, readCharacter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';

const ascii = implement(ASCII, ({ code }, [text]) => {
  code.when(text.length.not(), () => code.return(i32(0)));
  return readCharacter(code, code.variable('at', text.address));
});

const chr = implement(CHR, (site, [point]) => {
  const isSurrogate = point.shrU(11).eq(0xd800 >> 11);
  site.decline(point.sub(1).geU(0x10ffff).or(isSurrogate));
  const output = site.output();
  output.reserve(4);
  putCharacter(site.code, output, point);
  return output.finish();
});

/** Writes two digits for each of the first `count` bytes of a vector. There must be room for all 32. */
export function putHex(code: Code, output: Output, vector: Vec, count: I32): void {
  const bytes = code.let('bytes', vector);
  const [high, low] = [bytes.shrU(4), bytes.and(code.lanes(8, [15]))].map((nibbles) =>
    code.let('digits', hexDigits(code).swizzle(nibbles)),
  );
  for (const half of [0, 8]) {
    const picks = Array.from({ length: 16 }, (_, at) => half + (at >> 1) + 16 * (at & 1));
    code.store(memory.vec(8, output.at, 2 * half), high.shuffle(low, picks));
  }
  output.advance(count.shl(1));
}

function hexOf(site: Site, value: I64): Text {
  const output = site.output();
  output.reserve(32);
  const bytes = Vec.splat(64, value).as(8);
  const highFirst = Array.from({ length: 16 }, (_, at) => 15 - at);
  putHex(site.code, output, bytes.shuffle(bytes, highFirst), i32(8));
  const { address, length } = output.finish();
  const zeros = site.code.let('zeros', value.or(1).leadingZeros().to(32).shrU(2));
  return new Text(address.add(zeros), length.sub(zeros));
}

/** A blob is held as a text with a character for each byte. The bytes themselves go to temporary memory. */
export function bytesOfBlob(site: Site, blob: Text): Text {
  const { code } = site;
  const start = site.temporary(blob.length);
  const [at, count] = [code.variable('at', blob.address), code.variable('count', i32(0))];
  code.while('each_byte', at.ltU(blob.end), () => {
    code.store(memory.u8(start.add(count)), readCharacter(code, at));
    count.set(count.add(1));
  });
  return new Text(start, count);
}

export function hexOfBlob(site: Site, blob: Text, prefix = ''): Text {
  const { address, length } = bytesOfBlob(site, blob);
  site.decline(length.gtU(MAX_BUILT_LENGTH / 2));
  const output = site.output();
  output.reserve(length.shl(1).add(32 + prefix.length));
  for (const character of prefix) output.put(byteOf(character));
  site.code.for('done', 0, length, 16, (done) =>
    putHex(site.code, output, memory.vec(8, address.add(done)).value, length.sub(done).min(16)),
  );
  return output.finish();
}

const encodeHex = implement(ENCODE_HEX, (site, [blob]) => hexOfBlob(site, blob));

export const CODE_FUNCTIONS = [
  ...PREPARED_TEXTS.map((each) =>
    implement(each, ({ constants }) => new Text(constants.add(4), memory.i32(constants).value)),
  ),
  ascii,
  chr,
  implement(TO_HEX_32, (site, [value]) => hexOf(site, value.to(64, true))),
  implement(TO_HEX_64, (site, [value]) => hexOf(site, value)),
  encodeHex,
];
