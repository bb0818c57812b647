import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { SUBTRACT } from '../../expressions/primitives/exact.ts';
import { LENGTH, OCTET_LENGTH, SLICE } from '../../expressions/primitives/text.ts';
import { inlined, textFunction } from '../../prebuilt/text-function.ts';
import { INT32 } from '../../range.ts';
import type { Scalar } from '../../scalar.ts';
import { BLOB, BOOLEAN, INTEGER, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct } from '../operation.ts';
import { SUBSTRING_BY_PATTERN } from '../patterns/regular-expressions.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';

const EVERYTHING = integerLiteral(INT32.max);

function isAtLeast(value: Expr, minimum: number): boolean {
  const constant = constantOf(value)?.value;
  return typeof constant === 'number' && constant >= minimum;
}

function refuseNegativeLength(): never {
  throw invalidArgument('a substring cannot have a negative length');
}

/** `(text, start, count)`. */
export const SUBSTRING = textFunction('substring', ['text', 'i32', 'i32'], 'text', refuseNegativeLength);
export const LEFT = textFunction('left', ['text', 'i32'], 'text');
export const RIGHT = textFunction('right', ['text', 'i32'], 'text');

/** `(text, insert, start, count)`. Without a count, as many characters go as come. */
export const OVERLAY = textFunction('overlay', ['text', 'text', 'i32', 'i32'], 'text', refuseNegativeLength);
export const OVERWRITE = textFunction('overwrite', ['text', 'text', 'i32'], 'text', refuseNegativeLength);

export const SPLIT_PART = {
  ...textFunction('split_part', ['text', 'text', 'i32'], 'text', () => {
    throw invalidArgument('the position for split_part must not be zero');
  }),
  totalFor: (constants: readonly (Scalar | undefined)[]) => Boolean(constants[2]),
};

export const STRPOS = textFunction('strpos', ['text', 'text'], 'i32');
export const CONTAINS = textFunction('contains', ['text', 'text'], 'i32');

export const STARTS_WITH = inlined(textFunction('starts_with', ['text', 'text'], 'i32'));
export const ENDS_WITH = inlined(textFunction('ends_with', ['text', 'text'], 'i32'));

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
    overloads: [
      direct([VARCHAR, VARCHAR, INTEGER], VARCHAR, OVERWRITE),
      direct([VARCHAR, VARCHAR, INTEGER, INTEGER], VARCHAR, OVERLAY),
    ],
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
