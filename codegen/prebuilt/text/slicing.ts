import { BTRIM, LTRIM, RTRIM } from '../../../ir/functions/text/editing.ts';
import { LEFT, OVERLAY, OVERWRITE, RIGHT, SUBSTRING } from '../../../ir/functions/text/slicing.ts';
import { INT32 } from '../../../ir/range.ts';
import { FITTING } from '../../../ir/types/definitions/varchar.ts';
import { Text } from '../../values/native.ts';
import { countCharacters, findBytes, skipCharacters } from '../../values/text-routines.ts';
import { type I32, type I64, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { characterBefore, widthAt } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';

/** The address after so many characters of a text. Fewer than none are none. */
function after(site: Site, text: Text, characters: I32 | I64): I32 {
  const count = site.code.let('count', characters.to(64)).max(0).min(INT32.max);
  return site.call(skipCharacters, text.address, text.end, count.to(32));
}

const between = (start: I32, end: I32): Text => new Text(start, end.sub(start));

const lengthOf = (site: Site, text: Text): I64 => site.call(countCharacters, text.address, text.length).to(64);

const substring = implement(SUBSTRING, (site, [text, start, count]) => {
  site.decline(count.lt(0));
  const skipped = site.code.let('skipped', start.to(64).sub(1));
  const first = after(site, text, skipped);
  return between(first, after(site, between(first, text.end), count.to(64).add(skipped.min(0))));
});

const left = implement(LEFT, (site, [text, count]) => {
  const kept = site.code.variable('kept', count.to(64));
  site.code.when(count.lt(0), () => kept.set(kept.add(lengthOf(site, text))));
  return between(text.address, after(site, text, kept));
});

const right = implement(RIGHT, (site, [text, count]) => {
  const length = select(count.lt(0), i64(0), lengthOf(site, text));
  return between(after(site, text, length.sub(count.to(64))), text.end);
});

function overlaid(site: Site, text: Text, insert: Text, start: I32, count: I64): Text {
  site.decline(start.lt(1));
  const output = site.output();
  output.append(between(text.address, after(site, text, start.sub(1))));
  output.append(insert);
  output.append(between(after(site, text, start.to(64).add(count).sub(1)), text.end));
  return output.finish();
}

const fitLength = implement({ prebuilt: FITTING }, (site, [text, length]) => {
  site.code.when(text.length.leU(length), () => site.return(text));
  const end = after(site, text, length);
  site.code.for('surplus', end, text.end, 1, (at) => site.decline(memory.u8(at).value.ne(0x20)));
  return between(text.address, end);
});

const trimming = (operation: typeof BTRIM, ...sides: ('start' | 'end')[]) =>
  implement(operation, (site, [text, unwanted]) => {
    const { code } = site;
    const [start, end] = [code.variable('start', text.address), code.variable('end', text.end)];
    for (const side of sides)
      code.block('trimmed', (done) =>
        code.while(`trim_${side}`, start.ltU(end), () => {
          const character = side === 'start' ? start : characterBefore(code, end);
          const width = code.let('width', widthAt(character));
          code.when(
            unwanted.length.eq(1),
            () => done.jumpIf(memory.u8(character).value.ne(memory.u8(unwanted.address).value)),
            () => done.jumpIf(site.call(findBytes, unwanted.address, unwanted.end, character, width).not()),
          );
          if (side === 'start') start.set(start.add(width));
          else end.set(character);
        }),
      );
    return between(start, end);
  });

export const SLICING_FUNCTIONS = [
  substring,
  left,
  right,
  implement(OVERLAY, (site, [text, insert, start, count]) => overlaid(site, text, insert, start, count.to(64))),
  implement(OVERWRITE, (site, [text, insert, start]) => overlaid(site, text, insert, start, lengthOf(site, insert))),
  fitLength,
  trimming(BTRIM, 'start', 'end'),
  trimming(LTRIM, 'start'),
  trimming(RTRIM, 'end'),
];
