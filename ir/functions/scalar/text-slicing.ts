import { countCharacters, sliceCharacters } from '../../characters.ts';
import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { SUBTRACT } from '../../expressions/primitives/exact.ts';
import { LENGTH, SLICE } from '../../expressions/primitives/text.ts';
import { joinTexts } from '../../long-text.ts';
import { INT32 } from '../../range.ts';
import { utf8Length } from '../../types/forms/blob.ts';
import { BLOB, BOOLEAN, INTEGER, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';
import { SUBSTRING_BY_PATTERN } from './regular-expressions.ts';

const EVERYTHING = integerLiteral(INT32.max);

function isAtLeast(value: Expr, minimum: number): boolean {
  const constant = constantOf(value)?.value;
  return typeof constant === 'number' && constant >= minimum;
}

function substringOf(text: string, start: number, count: number): string {
  if (count < 0) throw invalidArgument('a substring cannot have a negative length');
  return sliceCharacters(text, Math.max(start - 1, 0), Math.max(start - 1 + count, 0));
}

const SUBSTRING = operation('substring', substringOf);
const LEFT = operation('left', (text: string, count: number) => sliceCharacters(text, 0, count), TOTAL);
export const RIGHT = operation(
  'right',
  (text: string, count: number) => (count ? sliceCharacters(text, -count) : ''),
  TOTAL,
);

const OVERLAY = operation(
  'overlay',
  (text: string, insert: string, start: number, count: number = countCharacters(insert)) =>
    joinTexts(
      joinTexts(substringOf(text, 1, start - 1), insert),
      sliceCharacters(text, Math.max(start - 1 + count, 0)),
    ),
);

export const STRPOS = operation(
  'strpos',
  (text: string, part: string) => {
    const at = text.indexOf(part);
    return at < 0 ? 0 : countCharacters(text.slice(0, at)) + 1;
  },
  TOTAL,
);

/** Separators may overlap, so they are always found from the start. */
function countFields(text: string, separator: string): number {
  let count = 1;
  for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + separator.length)) count++;
  return count;
}

export const SPLIT_PART = operation('split_part', (text: string, separator: string, position: number) => {
  if (position === 0) throw invalidArgument('the position for split_part must not be zero');
  if (separator === '') return Math.abs(position) === 1 ? text : '';
  const before = position > 0 ? position - 1 : countFields(text, separator) + position;
  if (before < 0) return '';
  let start = 0;
  for (let field = 0; field < before; field++) {
    const at = text.indexOf(separator, start);
    if (at < 0) return '';
    start = at + separator.length;
  }
  const end = text.indexOf(separator, start);
  return text.slice(start, end < 0 ? text.length : end);
});

const CONTAINS = operation('contains', (text: string, part: string) => +text.includes(part), TOTAL);
export const STARTS_WITH = operation('starts_with', (text: string, part: string) => +text.startsWith(part), TOTAL);
export const ENDS_WITH = operation('ends_with', (text: string, part: string) => +text.endsWith(part), TOTAL);
export const OCTET_LENGTH = operation('octet_length', (text: string) => utf8Length(text), TOTAL);

export const TEXT_SLICING: readonly ScalarEntry[] = [
  {
    names: ['length', 'len', 'char_length', 'character_length'],
    description: 'The number of characters, or of bytes in a blob.',
    example: ["length('a€z')", '3'],
    overloads: [direct([VARCHAR], INTEGER, LENGTH), direct([BLOB], INTEGER, LENGTH)],
  },
  {
    names: ['octet_length'],
    description: 'The number of bytes, in UTF-8.',
    example: ["octet_length('a€z')", '5'],
    overloads: [direct([VARCHAR], INTEGER, OCTET_LENGTH), direct([BLOB], INTEGER, LENGTH)],
  },
  {
    names: ['substring', 'substr'],
    description:
      "The characters from a position, counted from 1; or a regular expression's first match or first group.",
    example: ["substring('sinter' FROM 2 FOR 3)", 'int'],
    overloads: [
      ...[VARCHAR, BLOB].map((type) => ({
        params: [type, INTEGER, INTEGER],
        required: 2,
        build([text, start, count]: readonly Expr[]) {
          const length = count ?? EVERYTHING;
          if (!isAtLeast(start, 1) || !isAtLeast(length, 0)) return call(SUBSTRING, type, text, start, length);
          return call(SLICE, type, text, call(SUBTRACT, INTEGER, start, integerLiteral(1)), length);
        },
      })),
      SUBSTRING_BY_PATTERN,
    ],
  },
  {
    names: ['left'],
    description: 'The first characters; for a negative count, all but the last.',
    example: ["left('sinter', 3)", 'sin'],
    overloads: [
      {
        params: [VARCHAR, INTEGER],
        build: ([text, count]) =>
          isAtLeast(count, 0) ? call(SLICE, VARCHAR, text, integerLiteral(0), count) : call(LEFT, VARCHAR, text, count),
      },
    ],
  },
  {
    names: ['right'],
    description: 'The last characters; for a negative count, all but the first.',
    example: ["right('sinter', -1)", 'inter'],
    overloads: [direct([VARCHAR, INTEGER], VARCHAR, RIGHT)],
  },
  {
    names: ['overlay'],
    description: 'Replaces the characters from a position.',
    example: ["overlay('sinter' PLACING 'w' FROM 1)", 'winter'],
    overloads: [direct([VARCHAR, VARCHAR, INTEGER, INTEGER], VARCHAR, OVERLAY, 3)],
  },
  {
    names: ['strpos', 'position'],
    description: 'Where the second text first occurs in the first, from 1; 0 if nowhere.',
    example: ["position('t' IN 'sinter')", '4'],
    overloads: [direct([VARCHAR, VARCHAR], INTEGER, STRPOS)],
  },
  {
    names: ['split_part'],
    description: 'One field of a text with separators, counted from 1, or from the end if negative.',
    example: ["split_part('a,b,c', ',', 2)", 'b'],
    overloads: [direct([VARCHAR, VARCHAR, INTEGER], VARCHAR, SPLIT_PART)],
  },
  {
    names: ['contains'],
    description: 'Whether the second text occurs in the first.',
    example: ["contains('sinter', 'int')", 'true'],
    overloads: [direct([VARCHAR, VARCHAR], BOOLEAN, CONTAINS)],
  },
  {
    names: ['starts_with', '^@'],
    description: 'Whether the first text begins with the second.',
    example: ["starts_with('sinter', 'sin')", 'true'],
    overloads: [direct([VARCHAR, VARCHAR], BOOLEAN, STARTS_WITH)],
  },
  {
    names: ['ends_with'],
    description: 'Whether the first text ends with the second.',
    example: ["ends_with('sinter', 'sin')", 'false'],
    overloads: [direct([VARCHAR, VARCHAR], BOOLEAN, ENDS_WITH)],
  },
];
