import { countCharacters, previousCharacter, sliceCharacters } from '../../characters.ts';
import { call, coalesce } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { CONCAT, SLICE } from '../../expressions/primitives/text.ts';
import {
  byChunks,
  CHUNK_LENGTH,
  checkTextLength,
  chunksOf,
  joinTexts,
  nextCharacter,
  TextWriter,
} from '../../long-text.ts';
import { INT32 } from '../../range.ts';
import { BLOB, INTEGER, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, latestOf, operation, TOTAL } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral, textLiteral } from '../typing/constants.ts';

/** A value as PostgreSQL shows it, which differs from its cast to text only in `t` and `f`. */
export function shown(value: Expr): Expr {
  const text = convert(value, VARCHAR);
  return value.type.kind === 'boolean' ? call(SLICE, VARCHAR, text, integerLiteral(0), integerLiteral(1)) : text;
}

/** Joins texts in a balanced tree, so that many arguments make no deep expression. */
function joined(texts: readonly Expr[]): Expr {
  const half = texts.length >> 1;
  return half === 0 ? texts[0] : call(CONCAT, VARCHAR, joined(texts.slice(0, half)), joined(texts.slice(half)));
}

const CONCAT_WS = operation(
  'concat_ws',
  (separator: string | null, ...texts: (string | null)[]) => {
    if (separator === null) return null;
    const [first = '', ...others] = texts.filter((text) => text !== null);
    return others.reduce((all, text) => joinTexts(joinTexts(all, separator), text), first);
  },
  { total: true, acceptsNull: true },
);

/** A constant separator goes in front of each text that is there, and the first is then cut off. */
function separated([separator, ...texts]: readonly Expr[]): Expr {
  const constant = constantOf(separator)?.value;
  if (typeof constant !== 'string') return call(CONCAT_WS, VARCHAR, separator, ...texts);
  const all = joined(texts.map((text) => coalesce([joined([separator, text]), textLiteral('')])));
  return call(SLICE, VARCHAR, all, integerLiteral(countCharacters(constant)), integerLiteral(INT32.max));
}

function trimming(name: string, sides: { start: boolean; end: boolean }) {
  const trim = (text: string, unwanted: string = ' '): string => {
    let [start, end] = [0, text.length];
    while (sides.start && start < end) {
      const next = nextCharacter(text, start);
      if (!unwanted.includes(text.slice(start, next))) break;
      start = next;
    }
    while (sides.end && start < end) {
      const previous = previousCharacter(text, end);
      if (!unwanted.includes(text.slice(previous, end))) break;
      end = previous;
    }
    return text.slice(start, end);
  };
  return operation(name, trim, TOTAL);
}

export const BTRIM = trimming('btrim', { start: true, end: true });
export const LTRIM = trimming('ltrim', { start: true, end: false });
export const RTRIM = trimming('rtrim', { start: false, end: true });

function padding(name: string, attach: (text: string, filler: string) => string) {
  const pad = (text: string, length: number, fill: string = ' '): string => {
    checkTextLength(length);
    const missing = length - countCharacters(text);
    if (missing <= 0 || fill === '') return sliceCharacters(text, 0, Math.max(length, 0));
    return attach(text, sliceCharacters(fill.repeat(Math.ceil(missing / countCharacters(fill))), 0, missing));
  };
  return [direct([VARCHAR, INTEGER, VARCHAR], VARCHAR, operation(name, pad), 2)];
}

const REPEAT = operation('repeat', (text: string, count: number) => {
  checkTextLength(text.length * count);
  return text.repeat(Math.max(count, 0));
});

export const REPLACE = operation('replace', (text: string, from: string, to: string) => {
  checkTextLength(text.length);
  if (from === '') return text;
  const writer = new TextWriter();
  let copied = 0;
  for (let at = text.indexOf(from); at >= 0; at = text.indexOf(from, copied)) {
    writer.add(text.slice(copied, at) + to);
    copied = at + from.length;
  }
  writer.add(text.slice(copied));
  return writer.text;
});

/** What each character becomes. Its first place in `from` counts. */
const translationOf = latestOf((from, to) => {
  const targets = [...sliceCharacters(to, 0, from.length)];
  return new Map([...from].map((source, at) => [source, targets[at] ?? ''] as const).reverse());
});

function translate(text: string, from: string, to: string): string {
  const translation = translationOf(from, to);
  return byChunks(text, (chunk) => {
    let translated = '';
    for (const character of chunk) translated += translation.get(character) ?? character;
    return translated;
  });
}

const reversed = (chunk: string): string => [...chunk].reverse().join('');

const reverse = (text: string): string =>
  text.length <= CHUNK_LENGTH ? reversed(text) : chunksOf(text).map(reversed).reverse().join('');

export const TEXT_EDITING: readonly ScalarEntry[] = [
  {
    names: ['||'],
    description: 'Joins two texts or blobs. One of the two may be of another type, and is cast to text.',
    example: ["'row ' || 7", 'row 7'],
    overloads: [
      direct([VARCHAR, VARCHAR], VARCHAR, CONCAT),
      direct([BLOB, BLOB], BLOB, CONCAT),
      { params: [VARCHAR, 'any'], build: ([a, b]) => joined([a, convert(b, VARCHAR)]) },
      { params: ['any', VARCHAR], build: ([a, b]) => joined([convert(a, VARCHAR), b]) },
    ],
  },
  {
    names: ['concat'],
    description: 'Joins the arguments as text, leaving out NULLs.',
    example: ["concat('a', NULL, 1)", 'a1'],
    overloads: [
      {
        params: ['any'],
        variadic: true,
        build: (args) => joined(args.map((arg) => coalesce([shown(arg), textLiteral('')]))),
      },
    ],
  },
  {
    names: ['concat_ws'],
    description: 'Joins the other arguments as text with the first between them, leaving out NULLs.',
    example: ["concat_ws('-', 'a', NULL, 1)", 'a-1'],
    overloads: [{ params: [VARCHAR, 'any'], variadic: true, build: (args) => separated(args.map(shown)) }],
  },
  {
    names: ['btrim', 'trim'],
    description: 'Removes spaces, or the given characters, from both ends.',
    example: ["trim(BOTH 'x' FROM 'xaxbx')", 'axb'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, BTRIM, 1)],
  },
  {
    names: ['ltrim'],
    description: 'Removes spaces, or the given characters, from the start.',
    example: ["ltrim('007', '0')", '7'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, LTRIM, 1)],
  },
  {
    names: ['rtrim'],
    description: 'Removes spaces, or the given characters, from the end.',
    example: ["rtrim('1.500', '0')", '1.5'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, RTRIM, 1)],
  },
  {
    names: ['lpad'],
    description: 'Fills a text on the left, or cuts it, to a length.',
    example: ["lpad('7', 3, '0')", '007'],
    overloads: padding('lpad', (text, filler) => filler + text),
  },
  {
    names: ['rpad'],
    description: 'Fills a text on the right, or cuts it, to a length.',
    example: ["rpad('a', 4, '.-')", 'a.-.'],
    overloads: padding('rpad', (text, filler) => text + filler),
  },
  {
    names: ['repeat'],
    description: 'Repeats a text.',
    example: ["repeat('ab', 2)", 'abab'],
    overloads: [direct([VARCHAR, INTEGER], VARCHAR, REPEAT)],
  },
  {
    names: ['replace'],
    description: 'Replaces every occurrence of the second text by the third.',
    example: ["replace('a-b-c', '-', '+')", 'a+b+c'],
    overloads: [direct([VARCHAR, VARCHAR, VARCHAR], VARCHAR, REPLACE)],
  },
  {
    names: ['translate'],
    description: 'Replaces each character of the second text by its counterpart in the third, or by nothing.',
    example: ["translate('1.234,5', ',.', '.')", '1234.5'],
    overloads: [direct([VARCHAR, VARCHAR, VARCHAR], VARCHAR, operation('translate', translate, TOTAL))],
  },
  {
    names: ['reverse'],
    description: 'Reverses the characters.',
    example: ["reverse('abc')", 'cba'],
    overloads: [direct([VARCHAR], VARCHAR, operation('reverse', reverse, TOTAL))],
  },
];
