import { TEXT_READERS, TEXT_WRITERS } from '../../../ir/types/forms/conversions.ts';
import { wordOf } from '../../kernels/writing/output.ts';
import { Text } from '../../values/native.ts';
import type { Variable } from '../../wasm/code.ts';
import type { I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { byteOf, putCharacter } from '../characters.ts';
import { implement } from '../definition.ts';
import { blobOfHex } from '../formats/bytes.ts';
import type { Site } from '../site.ts';
import { hexOfBlob } from '../text/codes.ts';
import { declineIfLong } from '../text/limits.ts';

const PREFIX = '\\x';
const BACKSLASH = byteOf('\\');

/** The byte that `\\` or `\101` stands for. `at` is past the backslash, and moves past the escape. */
function readEscape(site: Site, at: Variable<I32>, end: I32): I32 {
  const { code } = site;
  site.decline(at.geU(end));
  const byte = code.variable('escaped', memory.u8(at).value);
  const readOctal = () => {
    site.decline(end.sub(at).ltU(3));
    const [first, second, third] = [0, 1, 2].map((nth) => code.let('digit', memory.u8(at, nth).value.sub(byteOf('0'))));
    site.decline(first.gtU(3).or(second.gtU(7)).or(third.gtU(7)));
    byte.set(first.shl(6).or(second.shl(3)).or(third));
    at.set(at.add(3));
  };
  code.when(byte.eq(BACKSLASH), () => at.set(at.add(1)), readOctal);
  return byte;
}

/** Reads `\x` and hexadecimal digits, or else the bytes of a text with escapes. What it declines is invalid. */
export const readBlob = implement(TEXT_READERS.blob, (site, [text]) => {
  const { code } = site;
  const isHex = text.length.geU(PREFIX.length).and(memory.u16(text.address).value.eq(wordOf(PREFIX).to(32)));
  code.when(isHex, () =>
    site.return(blobOfHex(site, new Text(text.address.add(PREFIX.length), text.length.sub(PREFIX.length)))),
  );
  declineIfLong(site, text);
  const output = site.output();
  output.reserve(text.length.shl(1));
  const at = code.variable('at', text.address);
  code.while('each_byte', at.ltU(text.end), () => {
    const byte = code.variable('byte', memory.u8(at).value);
    at.set(at.add(1));
    code.when(byte.eq(BACKSLASH), () => byte.set(readEscape(site, at, text.end)));
    putCharacter(code, output, byte);
  });
  return output.finish();
});

export const writeBlob = implement(TEXT_WRITERS.blob, (site, [blob]) => hexOfBlob(site, blob, PREFIX));
