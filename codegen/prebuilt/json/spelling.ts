import { COMPACT_JSON, JSON_TEXT, QUOTE_JSON, TO_JSONB } from '../../../ir/functions/json/primitives.ts';
import { BACKSLASH, OPEN_OBJECT, QUOTE, SPACE } from '../../../ir/json/syntax.ts';
import { BRACE_BIT } from '../../values/json-syntax.ts';
import { Text } from '../../values/native.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import type { Vec } from '../../wasm/vec.ts';
import { byteOf, putCharacter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { Cursor } from './cursor.ts';
import { behindString } from './navigation.ts';
import { atMost, equalTo, lacks, search } from './searching.ts';

/** The letter after a backslash, and the character that it stands for. */
const SHORT_ESCAPES = [...'bfnrt'].map((letter, at) => [letter.charCodeAt(0), '\b\f\n\r\t'.charCodeAt(at)]);
const UNICODE_ESCAPE = byteOf('u');

/** Copies a text, but for each byte that passes a test. There `rewrite` writes what it likes, and moves `at` on. */
function rewriting(
  { code }: Site,
  output: Output,
  text: Text,
  test: (bytes: Vec) => Vec,
  rewrite: (at: Variable<I32>, end: I32) => void,
): void {
  const [at, end] = [code.variable('at', text.address), code.address('end', text.end)];
  code.while('each_piece', at.ltU(end), () => {
    const stop = search(code, at, end, test);
    output.append(new Text(at, stop.sub(at)));
    at.set(stop);
    code.when(at.ltU(end), () => rewrite(at, end));
  });
}

function readUnit(code: Code, at: Variable<I32>): I32 {
  const unit = code.variable('unit', i32(0));
  code.for('digit', at, code.address('digits.end', at.add(4)), 1, (digit) => {
    const byte = code.let('byte', memory.u8(digit).value);
    unit.set(unit.shl(4).add(byte.and(15)).add(byte.shrU(6).mul(9)));
  });
  at.set(at.add(4));
  return unit;
}

/** Writes the text that a string stands for. It declines half of a surrogate pair. */
function appendUnquoted(site: Site, output: Output, string: Text): void {
  const { code } = site;
  const inside = new Text(string.address.add(1), string.length.sub(2).max(0));
  rewriting(site, output, inside, equalTo(code, BACKSLASH), (at, end) => {
    const point = code.variable('point', memory.u8(at, 1).value);
    at.set(at.add(2));
    code.when(
      point.eq(UNICODE_ESCAPE),
      () => {
        point.set(readUnit(code, at));
        code.when(point.shrU(11).eq(0xd800 >> 11), () => {
          site.decline(point.geU(0xdc00).or(end.sub(at).ltU(6)));
          site.decline(memory.u16(at).value.ne(BACKSLASH | (UNICODE_ESCAPE << 8)));
          at.set(at.add(2));
          const low = code.let('low', readUnit(code, at).sub(0xdc00));
          site.decline(low.geU(0x400));
          point.set(point.sub(0xd800).shl(10).add(low).add(0x10000));
        });
      },
      () => point.set(SHORT_ESCAPES.reduce<I32>((rest, [from, to]) => select(point.eq(from), i32(to), rest), point)),
    );
    output.reserve(4);
    putCharacter(code, output, point);
  });
}

/** A variable that holds a text, for a function that has several ways to its result. */
function eitherText(code: Code, usual: Text, isOther: I32, other: () => Text): Text {
  const [address, length] = [code.variable('result', usual.address), code.variable('result.length', usual.length)];
  code.when(isOther, () => {
    const text = other();
    const [start, size] = [code.address('other', text.address), code.address('other.length', text.length)];
    address.set(start);
    length.set(size);
  });
  return new Text(address, length);
}

/** The result of `write`, unless no byte of the text passes the test. */
const writtenIfAny = (site: Site, text: Text, test: (bytes: Vec) => Vec, write: (output: Output) => void): Text =>
  eitherText(site.code, text, lacks(site.code, text, test).not(), () => {
    const output = site.output();
    write(output);
    return output.finish();
  });

const text = implement(JSON_TEXT, (site, [json]) => {
  const { code } = site;
  site.returnNull(json.length.not());
  const first = code.let('first', memory.u8(json.address).value);
  site.returnNull(first.eq(byteOf('null')));
  return eitherText(code, json, first.eq(QUOTE), () => {
    const inside = new Text(json.address.add(1), json.length.sub(2).max(0));
    return writtenIfAny(site, inside, equalTo(code, BACKSLASH), (output) => appendUnquoted(site, output, json));
  });
});

const quote = implement(QUOTE_JSON, (site, [plain]) => {
  const { code } = site;
  const output = site.output();
  const tests = [equalTo(code, QUOTE), equalTo(code, BACKSLASH), atMost(code, SPACE - 1)];
  const needsEscape = (bytes: Vec) => tests.map((test) => test(bytes)).reduce((any, each) => any.or(each));
  output.appendByte(QUOTE);
  rewriting(site, output, plain, needsEscape, (at) => {
    const byte = code.let('byte', memory.u8(at).value);
    const general = select(byte.ltU(SPACE), i32(UNICODE_ESCAPE), byte);
    const letter = code.let(
      'letter',
      SHORT_ESCAPES.reduce((rest, [to, from]) => select(byte.eq(from), i32(to), rest), general),
    );
    at.set(at.add(1));
    output.reserve(6);
    output.put(BACKSLASH);
    output.put(letter);
    code.when(letter.eq(UNICODE_ESCAPE), () => {
      for (const digit of [i32(0), i32(0), byte.shrU(4), byte.and(15)])
        output.put(digit.add(select(digit.ltU(10), i32(0x30), i32(0x57))));
    });
  });
  output.appendByte(QUOTE);
  return output.finish();
});

/** Writes valid JSON without the white space between its tokens. */
function appendCompact(site: Site, output: Output, json: Text): void {
  const { code } = site;
  const isSpaceOrQuote = (bytes: Vec) => atMost(code, SPACE)(bytes).or(equalTo(code, QUOTE)(bytes));
  rewriting(site, output, json, isSpaceOrQuote, (at, end) =>
    code.when(
      memory.u8(at).value.eq(QUOTE),
      () => {
        const behind = site.call(behindString, at.add(1), end);
        output.append(new Text(at, behind.sub(at)));
        at.set(behind);
      },
      () => at.set(at.add(1)),
    ),
  );
}

const compact = implement(COMPACT_JSON, (site, [json]) => {
  const { code } = site;
  const cursor = new Cursor(site, json);
  const isContainer = code.let('isContainer', cursor.peek().or(BRACE_BIT).eq(OPEN_OBJECT));
  return eitherText(code, json, isContainer.or(cursor.at.ne(json.address)).or(endsInSpace(code, json)), () =>
    writtenIfAny(site, json, atMost(code, SPACE), (output) => appendCompact(site, output, json)),
  );
});

function endsInSpace(code: Code, json: Text): I32 {
  const last = code.variable('last', i32(0));
  code.when(json.length, () => last.set(memory.u8(json.end.sub(1)).value));
  return last.leU(SPACE);
}

/** Most scalars are canonical as they stand. Containers, escapes, exponents and a negative zero are declined. */
const toJsonb = implement(TO_JSONB, (site, [json]) => {
  const { code } = site;
  const cursor = new Cursor(site, json);
  const first = code.let('first', cursor.peek());
  site.decline(
    first
      .or(BRACE_BIT)
      .eq(OPEN_OBJECT)
      .or(first.eq(byteOf('NaN')))
      .or(first.eq(byteOf('Infinity'))),
  );
  const value = cursor.value();
  code.when(first.eq(QUOTE), () => site.decline(lacks(code, value, equalTo(code, BACKSLASH)).not()));
  code.when(first.gtU(QUOTE).and(first.leU(byteOf('9'))), () => {
    site.decline(lacks(code, value, (bytes) => code.lanes(8, [byteOf('9')]).lt(bytes)).not());
    code.when(first.eq(byteOf('-')), () =>
      site.decline(lacks(code, value, (bytes) => code.lanes(8, [byteOf('0')]).lt(bytes))),
    );
  });
  return value;
});

export const SPELLING = [text, quote, compact, toJsonb];
