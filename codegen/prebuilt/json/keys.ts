import { COUNT_DIGITS, RANK } from '../../../ir/json/comparing.ts';
import { BACKSLASH, OPEN_OBJECT, QUOTE } from '../../../ir/json/syntax.ts';
import { JSONB_KEY } from '../../../ir/types/definitions/json.ts';
import { BRACE_BIT } from '../../values/json-syntax.ts';
import { Text } from '../../values/native.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { equalTo, lacks, search } from './searching.ts';

const [MINUS, POINT, ZERO, NINE, NULL] = Array.from('-.09n', (character) => character.charCodeAt(0));

function appendAscii(output: Output, text: string): void {
  for (const character of text) output.appendByte(character.charCodeAt(0));
}

function appendNumber({ code }: Site, output: Output, number: Text): void {
  const point = search(code, number.address, number.end, equalTo(code, POINT));
  const whole = code.address('whole', point.sub(number.address));
  appendAscii(output, `${RANK.number}0`);
  output.reserve(COUNT_DIGITS);
  for (let place = COUNT_DIGITS - 1; place >= 0; place--)
    output.put(
      whole
        .divU(10 ** place)
        .remU(10)
        .add(ZERO),
    );
  output.append(new Text(number.address, whole));
  code.when(point.ltU(number.end), () => {
    const end = code.variable('end', number.end);
    code.while('each_zero', memory.u8(end.sub(1)).value.eq(ZERO), () => end.set(end.sub(1)));
    output.append(new Text(point.add(1), end.sub(point).sub(i32(1))));
  });
  appendAscii(output, ' ');
}

/** The keys that `ir/json/comparing.ts` gives to scalars. Escapes, negative numbers and containers are declined. */
export const jsonbKey = implement(JSONB_KEY, (site, [json]) => {
  const { code } = site;
  site.decline(json.length.not());
  const [first, output] = [code.let('first', memory.u8(json.address).value), site.output()];
  site.decline(first.eq(MINUS).or(first.or(BRACE_BIT).eq(OPEN_OBJECT)));
  code.when(first.eq(QUOTE), () => {
    site.decline(lacks(code, json, equalTo(code, BACKSLASH)).not());
    appendAscii(output, RANK.string);
    output.append(new Text(json.address.add(1), json.length.sub(2)));
    output.appendByte(0);
  });
  code.when(first.geU(ZERO).and(first.leU(NINE)), () => appendNumber(site, output, json));
  code.when(first.eq(NULL), () => appendAscii(output, RANK.null));
  code.when(first.gtU(NINE).and(first.ne(NULL)), () => {
    appendAscii(output, RANK.boolean);
    output.appendByte(first);
  });
  return output.finish();
});
