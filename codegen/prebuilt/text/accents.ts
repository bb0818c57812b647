import { ACCENT_TABLE, ACCENTED_END, STRIP_ACCENTS } from '../../../ir/functions/text/accents.ts';
import { PAGE_BITS, PAGE_SIZE } from '../../../ir/functions/text/case-table.ts';
import { isAscii } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { putCharacter, readCharacter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { declineIfLong } from './limits.ts';

function withoutAccent({ constants }: Site, point: I32): I32 {
  const index = select(point.ltU(ACCENTED_END), point, i32(0));
  const page = memory.u16(constants.add(index.shrU(PAGE_BITS).shl(1)), ACCENT_TABLE.pages).value;
  const entry = page.shl(PAGE_BITS).or(index.and(PAGE_SIZE - 1));
  return point.add(memory.i32(constants.add(entry.shl(2)), ACCENT_TABLE.differences).value);
}

/** The first of each kind of Hangul's letters, and their number. The first trail stands for none. */
const [LEAD, VOWEL, TRAIL, SYLLABLE] = [0x1100, 0x1161, 0x11a7, 0xac00];
const [LEADS, VOWELS, TRAILS] = [19, 21, 28];
const HANGUL_BYTES = 3;

/** The syllable that two characters of Hangul make, or 0. No others compose once their marks are gone. */
function composed(first: I32, second: I32): I32 {
  const [lead, vowel, trail, syllable] = [first.sub(LEAD), second.sub(VOWEL), second.sub(TRAIL), first.sub(SYLLABLE)];
  const isOpen = syllable.ltU(LEADS * VOWELS * TRAILS).and(syllable.remU(TRAILS).not());
  const closed = select(isOpen.and(trail.sub(1).ltU(TRAILS - 1)), first.add(trail), i32(0));
  return select(lead.ltU(LEADS).and(vowel.ltU(VOWELS)), lead.mul(VOWELS).add(vowel).mul(TRAILS).add(SYLLABLE), closed);
}

export const stripAccents = implement(STRIP_ACCENTS, (site, [text]) => {
  const { code } = site;
  declineIfLong(site, text);
  code.when(site.call(isAscii, text.address, text.length), () => site.return(text));
  const output = site.output();
  // Three bytes may become four.
  output.reserve(text.length.add(text.length.shrU(1)));
  const [at, previous] = [code.variable('at', text.address), code.variable('previous', i32(0))];
  code.while('each_character', at.ltU(text.end), () =>
    code.block('character', (dropped) => {
      const point = code.variable('point', readCharacter(code, at));
      code.when(point.geU(0x80), () => {
        point.set(withoutAccent(site, point));
        dropped.jumpIf(point.not());
        const syllable = code.let('syllable', composed(previous, point));
        output.advance(select(syllable, i32(-HANGUL_BYTES), i32(0)));
        point.set(select(syllable, syllable, point));
      });
      putCharacter(code, output, point);
      previous.set(point);
    }),
  );
  return output.finish();
});
