import { LPAD, REPEAT, REVERSE, RPAD, TRANSLATE } from '../../../ir/functions/text/editing.ts';
import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import { Text } from '../../values/native.ts';
import { countCharacters, skipCharacters } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { characterBefore, putCharacter, readCharacter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { declineIfLong } from './limits.ts';

const lengthOf = (site: Site, text: Text): I32 => site.call(countCharacters, text.address, text.length);

const firstCharacters = (site: Site, { address, end }: Text, count: I32): Text =>
  new Text(address, site.call(skipCharacters, address, end, count).sub(address));

/** Each round doubles what has been written. */
function appendRepeated({ code }: Site, output: Output, text: Text, count: I32): void {
  const total = code.let('total', text.length.mul(count));
  code.when(total, () => {
    output.reserve(total);
    const start = code.let('start', output.at);
    output.append(text);
    const written = output.at.sub(start);
    code.while('doubling', written.ltU(total), () => output.append(new Text(start, written.min(total.sub(written)))));
  });
}

const repeat = implement(REPEAT, (site, [text, count]) => {
  site.decline(lengthOf(site, text).to(64).mul(count.to(64)).gt(MAX_BUILT_LENGTH));
  const output = site.output();
  appendRepeated(site, output, text, count.max(0));
  return output.finish();
});

const padding = (operation: typeof LPAD, side: 'start' | 'end') =>
  implement(operation, (site, [text, length, fill]) => {
    const { code } = site;
    site.decline(length.gt(MAX_BUILT_LENGTH));
    const wanted = code.let('wanted', length.max(0));
    const missing = code.let('missing', wanted.sub(lengthOf(site, text)));
    code.when(missing.le(0).or(fill.length.not()), () => site.return(firstCharacters(site, text, wanted)));
    const [output, period] = [site.output(), lengthOf(site, fill)];
    if (side === 'end') output.append(text);
    appendRepeated(site, output, fill, missing.divU(period));
    output.append(firstCharacters(site, fill, missing.remU(period)));
    if (side === 'start') output.append(text);
    return output.finish();
  });

const BACKWARDS = Array.from({ length: 16 }, (_, at) => 15 - at);

const reverse = implement(REVERSE, (site, [text]) => {
  const { code } = site;
  declineIfLong(site, text);
  const output = site.output();
  output.reserve(text.length);
  const end = code.variable('end', text.end);
  code.while('each_piece', end.gtU(text.address), () =>
    code.block('piece', (done) => {
      code.when(end.sub(text.address).geU(16), () => {
        const bytes = code.let('bytes', memory.vec(8, end.sub(16)).value);
        code.when(bytes.bitmask().not(), () => {
          code.store(memory.vec(8, output.at), bytes.shuffle(bytes, BACKWARDS));
          output.advance(16);
          end.set(end.sub(16));
          done.jump();
        });
      });
      const character = characterBefore(code, end);
      code.store(memory.i32(output.at), memory.i32(character).value);
      output.advance(end.sub(character));
      end.set(character);
    }),
  );
  return output.finish();
});

/** The constants are a hash table, which `translationOf` describes. */
const translate = implement(TRANSLATE, (site, [text]) => {
  const { code, constants } = site;
  declineIfLong(site, text);
  const mask = code.let('mask', memory.i32(constants).value);
  const [output, at] = [site.output(), code.variable('at', text.address)];
  code.while('each_character', at.ltU(text.end), () => {
    const point = readCharacter(code, at);
    const slot = code.variable('slot', point.and(mask));
    const [source, target] = [4, 8].map((offset) => memory.i32(constants.add(slot.shl(3)), offset).value);
    code.while('each_slot', source.ge(0).and(source.ne(point)), () => slot.set(slot.add(1).and(mask)));
    const written = code.let('written', select(source.lt(i32(0)), point, target));
    output.reserve(4);
    code.when(written.ge(0), () => putCharacter(code, output, written));
  });
  return output.finish();
});

export const EDITING_FUNCTIONS = [repeat, padding(LPAD, 'start'), padding(RPAD, 'end'), reverse, translate];
