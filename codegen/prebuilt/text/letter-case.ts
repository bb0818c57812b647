import { CASE_TABLE, CASED_END, PAGE_BITS, WORDS_END } from '../../../ir/functions/text/case-table.ts';
import { CAPITALISE, INITIALS_TABLE, LOWER, UPPER } from '../../../ir/functions/text/letter-case.ts';
import { Text } from '../../values/native.ts';
import { within } from '../../values/text-routines.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import type { Vec } from '../../wasm/vec.ts';
import { putCharacter, readCharacter } from '../characters.ts';
import { implement } from '../definition.ts';
import { Site } from '../site.ts';

function mapped(code: Code, table: I32, point: I32): I32 {
  const index = select(point.ltU(CASED_END), point, i32(0));
  const page = memory.u8(table.add(index.shrU(PAGE_BITS)), CASE_TABLE.pages).value;
  const entry = page.shl(PAGE_BITS).or(index.and(2 ** PAGE_BITS - 1));
  return code.let('mapped', point.add(memory.i32(table.add(entry.shl(2)), CASE_TABLE.differences).value));
}

/**
 * A bit for each of 16 bytes that starts a character beyond ASCII which may change. Swizzles look its first two bytes
 * up in the table's filter. The last byte's successor is unknown, and may be any.
 */
function mayChange(code: Code, table: I32, bytes: Vec): I32 {
  const lanes = (...values: number[]) => code.lanes(8, values);
  const allowed = [0, 16, 32, 48]
    .map((offset) => memory.vec(8, table, CASE_TABLE.filter + offset).value.swizzle(bytes.sub(lanes(0xc0 + offset))))
    .reduce((all, each) => all.or(each));
  const eighth = lanes(1, 2, 4, 8, 16, 32, 64, 128).swizzle(bytes.as(16).shrU(3).as(8).and(lanes(7)));
  const following = eighth.shuffle(
    lanes(0xff),
    Array.from({ length: 16 }, (_, at) => at + 1),
  );
  return allowed.and(following).eq(lanes(0)).bitmask().xor(0xffff);
}

/**
 * Copies a text 16 bytes at a time, and flips the case of the 26 letters from `first` on. Other letters are then
 * mended in the copy. Only one that is long, or changes its length, ends the round early.
 */
const mappingCase = (name: string, first: string) =>
  routine(name, ['site', 'from', 'length'], (code, [address, from, length], module) => {
    const site = new Site(code, module, address);
    const { constants: table } = site;
    const output = site.output();
    // Two bytes may become three.
    output.reserve(length.add(length.shrU(1)));
    const [at, end] = [code.variable('at', from), code.let('end', from.add(length))];
    const [before, after] = [-1, 26].map((offset) => code.lanes(8, [first.charCodeAt(0) + offset]));
    code.while('each_block', at.ltU(end), () =>
      code.block('block', (next) => {
        const bytes = code.let('bytes', memory.vec(8, at).value);
        const isLetter = before.lt(bytes).and(bytes.lt(after));
        code.store(memory.vec(8, output.at), bytes.xor(isLetter.and(code.lanes(8, [0x20]))));
        const step = code.variable('step', end.sub(at).min(16));
        code.when(bytes.bitmask(), () => {
          const places = code.variable('places', within(mayChange(code, table, bytes), step));
          code.while('each_letter', places, () => {
            const place = code.let('place', places.trailingZeros());
            const pair = code.let('pair', memory.u16(at.add(place)).value);
            const index = pair.and(0x1f).shl(7).or(pair.shrU(7).and(0x7e));
            const becomes = code.let('becomes', memory.u16(table.add(index), CASE_TABLE.pairs).value);
            code.when(becomes.not().or(pair.and(0x20)), () => {
              at.set(at.add(place));
              output.advance(place);
              putCharacter(code, output, mapped(code, table, readCharacter(code, at)));
              next.jump();
            });
            code.store(memory.u16(output.at.add(place)), becomes);
            step.set(step.add(place.eq(15)));
            places.set(places.and(places.sub(1)));
          });
        });
        at.set(at.add(step));
        output.advance(step);
      }),
    );
    return output.at;
  });

const [lowerCase, upperCase] = [mappingCase('lower_case', 'A'), mappingCase('upper_case', 'a')];

/** A text in lower case, which holds only until the next output begins. */
export function lowered(site: Site, { address, length }: Text): Text {
  const output = site.output(site.call(lowerCase, site.address, address, length));
  return new Text(site.code.let('lowered', output.start), site.code.let('lowered.length', output.length));
}

const changing = (operation: typeof LOWER, mapping: typeof lowerCase) =>
  implement(operation, (site, [text]) =>
    site.output(site.call(mapping, site.address, text.address, text.length)).finish(),
  );

const capitalise = implement(CAPITALISE, (site, [text]) => {
  const { code, constants: words } = site;
  const output = site.output();
  output.reserve(text.length.add(text.length.shrU(1)));
  const [at, isInWord] = [code.variable('at', text.address), code.variable('isInWord', i32(0))];
  const small = code.let('small', words.add(memory.i32(words, INITIALS_TABLE.smallAt).value));
  code.while('each_character', at.ltU(text.end), () => {
    const point = readCharacter(code, at);
    const table = code.let('table', select(isInWord, small, words.add(INITIALS_TABLE.capitals)));
    putCharacter(code, output, mapped(code, table, point));
    const index = code.let('index', select(point.ltU(WORDS_END), point, i32(0)));
    isInWord.set(
      memory
        .u8(words.add(index.shrU(3)))
        .value.shrU(index.and(7))
        .and(1),
    );
  });
  return output.finish();
});

export const CASE_FUNCTIONS = [changing(LOWER, lowerCase), changing(UPPER, upperCase), capitalise];
