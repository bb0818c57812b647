import { sliceCharacters } from '../../characters.ts';
import { call, coalesce } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { CONCAT, LENGTH, SLICE } from '../../expressions/primitives/text.ts';
import { refuseLongText } from '../../long-text.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { textFunction } from '../../prebuilt/text-function.ts';
import { INT32 } from '../../range.ts';
import { BLOB, INTEGER, type SqlType, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct, latestOf, TOTAL } from '../operation.ts';
import { convert } from '../typing/casts.ts';
import { integerLiteral, textLiteral } from '../typing/constants.ts';

/** A value as PostgreSQL shows it, which differs from its cast to text only in `t` and `f`. */
export function shown(value: Expr): Expr {
  const text = convert(value, VARCHAR);
  return value.type.kind === 'boolean' ? call(SLICE, VARCHAR, text, integerLiteral(0), integerLiteral(1)) : text;
}

/** Joins texts in a balanced tree, so that many arguments make no deep expression. */
export function joined(texts: readonly Expr[]): Expr {
  const half = texts.length >> 1;
  return half === 0 ? texts[0] : call(CONCAT, VARCHAR, joined(texts.slice(0, half)), joined(texts.slice(half)));
}

/** The separator goes in front of each text that is there, and the first is then cut off. */
function separated(separator: Expr, texts: readonly Expr[]): Expr {
  const all = joined(texts.map((text) => coalesce([joined([separator, text]), textLiteral('')])));
  return call(SLICE, VARCHAR, all, call(LENGTH, INTEGER, separator), integerLiteral(INT32.max));
}

/** `(text, unwanted characters)`. */
export const BTRIM = textFunction('btrim', ['text', 'text'], 'text');
export const LTRIM = textFunction('ltrim', ['text', 'text'], 'text');
export const RTRIM = textFunction('rtrim', ['text', 'text'], 'text');

/** `(text, length, filler)`. */
export const LPAD = textFunction('lpad', ['text', 'i32', 'text'], 'text', refuseLongText);
export const RPAD = textFunction('rpad', ['text', 'i32', 'text'], 'text', refuseLongText);

/** The overloads of a function whose last argument is a space, unless it is given. */
const withSpace = (applied: Operation, ...params: SqlType[]): Overload<unknown>[] => [
  {
    params: [...params, VARCHAR],
    required: params.length,
    build: (args) => call(applied, VARCHAR, ...args, ...(args.length > params.length ? [] : [textLiteral(' ')])),
  },
];

export const REPEAT = textFunction('repeat', ['text', 'i32'], 'text', refuseLongText);

// Like `||`, these fail only at the limit on a text's length, which does not count against being total.
export const REPLACE = { ...textFunction('replace', ['text', 'text', 'text'], 'text', refuseLongText), total: true };
export const REVERSE = { ...textFunction('reverse', ['text'], 'text', refuseLongText), total: true };

/**
 * A hash table: the mask of its slots, and for each a character and what it becomes, or -1 for none. A character's first
 * place in `from` counts.
 */
const translationOf = latestOf((from, to): Preparation => {
  const [sources, targets] = [from, sliceCharacters(to, 0, from.length)].map((text) =>
    Array.from(text, (each) => each.codePointAt(0) ?? 0),
  );
  const mask = -1 >>> Math.clz32(Math.max(4 * sources.length, 127));
  const table = new Int32Array(2 * mask + 3).fill(-1);
  table[0] = mask;
  for (const [at, source] of sources.entries()) {
    let slot = source & mask;
    while (table[1 + 2 * slot] >= 0 && table[1 + 2 * slot] !== source) slot = (slot + 1) & mask;
    if (table[1 + 2 * slot] < 0) table.set([source, targets[at] ?? -1], 1 + 2 * slot);
  }
  return { constants: table };
});

export const TRANSLATE = prebuiltOperation(
  {
    set: 'text',
    name: 'translate',
    parameters: ['text', 'constant', 'constant'],
    result: 'text',
    prepare: ([from, to]) => translationOf(String(from), String(to)),
    otherwise: refuseLongText,
  },
  TOTAL,
);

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
    overloads: [
      {
        params: [VARCHAR, 'any'],
        variadic: true,
        build: ([separator, ...values], { repeatable }) => separated(repeatable(separator), values.map(shown)),
      },
    ],
  },
  {
    names: ['btrim', 'trim'],
    description: 'Removes spaces, or the given characters, from both ends.',
    example: ["trim(BOTH 'x' FROM 'xaxbx')", 'axb'],
    overloads: withSpace(BTRIM, VARCHAR),
  },
  {
    names: ['ltrim'],
    description: 'Removes spaces, or the given characters, from the start.',
    example: ["ltrim('007', '0')", '7'],
    overloads: withSpace(LTRIM, VARCHAR),
  },
  {
    names: ['rtrim'],
    description: 'Removes spaces, or the given characters, from the end.',
    example: ["rtrim('1.500', '0')", '1.5'],
    overloads: withSpace(RTRIM, VARCHAR),
  },
  {
    names: ['lpad'],
    description: 'Fills a text on the left, or cuts it, to a length.',
    example: ["lpad('7', 3, '0')", '007'],
    overloads: withSpace(LPAD, VARCHAR, INTEGER),
  },
  {
    names: ['rpad'],
    description: 'Fills a text on the right, or cuts it, to a length.',
    example: ["rpad('a', 4, '.-')", 'a.-.'],
    overloads: withSpace(RPAD, VARCHAR, INTEGER),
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
    overloads: [direct([VARCHAR, VARCHAR, VARCHAR], VARCHAR, TRANSLATE)],
  },
  {
    names: ['reverse'],
    description: 'Reverses the characters.',
    example: ["reverse('abc')", 'cba'],
    overloads: [direct([VARCHAR], VARCHAR, REVERSE)],
  },
];
