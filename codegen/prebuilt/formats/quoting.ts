import { QUOTE_IDENT, QUOTE_LITERAL } from '../../../ir/functions/templates/quoting.ts';
import { QUOTED_KEYWORDS } from '../../../ir/reserved-words.ts';
import type { Text } from '../../values/native.ts';
import { findBytes } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { byteOf, isDigit } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { declineIfLong } from '../text/limits.ts';

function hasByte({ code }: Site, text: Text, test: (byte: I32) => I32): I32 {
  const found = code.variable('found', i32(0));
  code.for('byte', text.address, text.end, 1, (at) => found.set(found.or(test(code.let('byte', memory.u8(at).value)))));
  return found;
}

/** Puts a text between two of the first of some characters, and doubles each of them inside it. */
function quoted(site: Site, output: Output, text: Text, doubled: string): Text {
  const { code } = site;
  declineIfLong(site, text);
  output.reserve(text.length.shl(1).add(2));
  output.put(byteOf(doubled));
  code.for('byte', text.address, text.end, 1, (at) => {
    const byte = code.let('byte', memory.u8(at).value);
    code.store(memory.u16(output.at), byte.mul(0x101));
    output.advance([...doubled].reduce((count, each) => count.add(byte.eq(byteOf(each))), i32(1)));
  });
  output.put(byteOf(doubled));
  return output.finish();
}

const quoteLiteral = implement(QUOTE_LITERAL, (site, [text]) => {
  const output = site.output();
  site.code.when(
    hasByte(site, text, (byte) => byte.eq(byteOf('\\'))),
    () => output.appendByte(byteOf('E')),
  );
  return quoted(site, output, text, "'\\");
});

const quoteIdent = implement(QUOTE_IDENT, (site, [name]) => {
  const { code, constants } = site;
  code.block('plain', (needsQuotes) => {
    needsQuotes.jumpIf(name.length.not());
    needsQuotes.jumpIf(isDigit(memory.u8(name.address).value));
    needsQuotes.jumpIf(
      hasByte(site, name, (byte) =>
        byte
          .sub(byteOf('a'))
          .ltU(26)
          .or(isDigit(byte))
          .or(byte.eq(byteOf('_')))
          .not(),
      ),
    );
    const word = site.output();
    word.appendByte(byteOf(' '));
    word.append(name);
    word.appendByte(byteOf(' '));
    needsQuotes.jumpIf(site.call(findBytes, constants, constants.add(QUOTED_KEYWORDS.length), word.start, word.length));
    site.return(name);
  });
  return quoted(site, site.output(), name, '"');
});

export const QUOTING_FUNCTIONS = [quoteLiteral, quoteIdent];
