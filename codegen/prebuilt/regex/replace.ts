import { REGEXP_REPLACE, REGEXP_REPLACE_NTH } from '../../../ir/functions/patterns/regex-operations.ts';
import { MAX_BUILT_LENGTH, MAX_PARSED_LENGTH } from '../../../ir/long-text.ts';
import { Text } from '../../values/native.ts';
import { countCharacters, skipCharacters } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { captureAt, forEachMatch } from './matches.ts';
import { fieldOf } from './program.ts';

const [BACKSLASH, AMPERSAND, ZERO] = [...'\\&0'].map((character) => character.charCodeAt(0));

/** Replaces the `nth` match from an address on, or for 0 all of those. */
function replaced(site: Site, text: Text, template: Text, from: I32, nth: I32): Text {
  const { code } = site;
  site.decline(text.length.gtU(MAX_BUILT_LENGTH).or(template.length.gtU(MAX_PARSED_LENGTH)));
  const output = site.output();
  const copied = code.variable('copied', text.address);
  const hasMatched = code.variable('hasMatched', i32(0));
  const count = code.variable('count', i32(0));
  forEachMatch(site, text, from, (match, stop) => {
    count.set(count.add(1));
    code.when(count.ge(nth), () => {
      output.append(new Text(copied, match.address.sub(copied)));
      fillIn(site, output, template);
      copied.set(match.end);
      hasMatched.set(i32(1));
      stop.jumpIf(nth.or(output.length.gtU(MAX_BUILT_LENGTH)));
    });
  });
  const [address, length] = [code.variable('result', text.address), code.variable('length', text.length)];
  code.when(hasMatched, () => {
    site.decline(output.length.add(text.end.sub(copied)).gtU(MAX_BUILT_LENGTH));
    output.append(new Text(copied, text.end.sub(copied)));
    const result = output.finish();
    address.set(result.address);
    length.set(result.length);
  });
  return new Text(address, length);
}

export const REPLACING_FUNCTIONS = [
  implement(REGEXP_REPLACE, (site, [text, , template]) =>
    replaced(site, text, template, text.address, site.code.let('nth', fieldOf(site.constants, 'isGlobal').not())),
  ),
  implement(REGEXP_REPLACE_NTH, (site, [text, , template, start, nth]) => {
    site.decline(start.lt(1).or(nth.lt(0)));
    site.code.when(start.sub(1).gt(site.call(countCharacters, text.address, text.length)), () => site.return(text));
    return replaced(site, text, template, site.call(skipCharacters, text.address, text.end, start.sub(1)), nth);
  }),
];

/** Writes a template, with the latest match for `\&`, its groups for `\1` to `\9`, and one backslash for two. */
function fillIn(site: Site, output: Output, template: Text): void {
  const { code } = site;
  const at = code.variable('at', template.address);
  code.while('template', at.ltU(template.end), () =>
    code.block('written', (done) => {
      const byte = code.let('byte', memory.u8(at).value);
      at.set(at.add(1));
      code.when(byte.eq(BACKSLASH).and(at.ltU(template.end)), () => {
        const name = code.let('name', memory.u8(at).value);
        const isReference = code.let('isReference', name.eq(AMPERSAND).or(name.sub(ZERO + 1).ltU(9)));
        at.set(at.add(isReference.or(name.eq(BACKSLASH))));
        code.when(isReference, () => {
          const group = code.let('group', select(name.eq(AMPERSAND), i32(0), name.sub(ZERO)));
          code.when(group.shl(3).ltU(fieldOf(site.constants, 'slotBytes')), () =>
            output.append(captureAt(site, group).text),
          );
          done.jump();
        });
      });
      output.appendByte(byte);
    }),
  );
}
