import { countCharacters } from '../../characters.ts';
import { invalidArgument } from '../../errors.ts';
import { call, not } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { LIKE, patternTest } from '../../expressions/primitives/text.ts';
import { checkPatternLength } from '../../long-text.ts';
import { oncePerValue } from '../../prebuilt/prepared-text.ts';
import { BOOLEAN, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct } from '../operation.ts';
import { caseTableOf, LOWER } from '../text/letter-case.ts';
import { GLOB } from './glob.ts';

/** Rewrites a pattern character by character, telling `rewrite` which ones follow the escape character. */
function rewritePattern(
  pattern: string,
  escaper: string,
  rewrite: (character: string, escaped: boolean) => string,
): { result: string; endsInEscape: boolean } {
  checkPatternLength(pattern);
  if (countCharacters(escaper) > 1) throw invalidArgument('ESCAPE takes one character, or none');
  let result = '';
  let escaped = false;
  for (const character of pattern) {
    const escapes: boolean = !escaped && character === escaper;
    if (!escapes) result += rewrite(character, escaped);
    escaped = escapes;
  }
  return { result, endsInEscape: escaped };
}

const LIKE_ESCAPE = oncePerValue('like_escape', (pattern: string, escaper: string) => {
  const { result, endsInEscape } = rewritePattern(pattern, escaper, (character, escaped) =>
    escaped || character === '\\' ? `\\${character}` : character,
  );
  if (endsInEscape) throw invalidArgument('a pattern must not end with its escape character');
  return result;
});

const SIMILAR_SIGNS: Readonly<Record<string, string>> = { '%': '.*', _: '.', '(': '(?:' };

/** What an escaped double quote becomes: the two of them mark a part of the pattern as a group. */
const PART_SEPARATORS = ['){1,1}?(', '){1,1}(?:'];

/** A bracket expression that has ended. A `]` does not end it as its first member, or as the end of a class. */
const CLOSED_BRACKETS = /^\[(?:\^|(?!\^))(?:\]|(?!\]))(?:\[[^\]]*\]|\\.|[^[\]\\])*\]$/s;

const SIMILAR_TO_ESCAPE = oncePerValue('similar_to_escape', (pattern: string, escaper: string = '\\') => {
  let brackets = '';
  let separators = 0;
  const { result } = rewritePattern(pattern, escaper, (character, escaped) => {
    const plain = escaped || character === '\\' ? `\\${character}` : character;
    if (brackets !== '' || plain === '[') {
      brackets = plain === ']' && CLOSED_BRACKETS.test(`${brackets}]`) ? '' : brackets + plain;
      return plain;
    }
    if (plain !== '\\"') return SIMILAR_SIGNS[plain] ?? ('.^$'.includes(plain) ? `\\${plain}` : plain);
    if (separators === PART_SEPARATORS.length) throw invalidArgument('a pattern takes at most two escaped quotes');
    return PART_SEPARATORS[separators++];
  });
  return `^(?:${result})$`;
});

/** `(text, pattern)`, for a pattern in lower case. */
export const ILIKE = patternTest('ilike', () => caseTableOf('lower'));

const like = (args: readonly Expr[]): Expr => call(LIKE, BOOLEAN, ...args);
const likeInAnyCase = ([text, pattern]: readonly Expr[]): Expr =>
  call(ILIKE, BOOLEAN, text, call(LOWER, VARCHAR, pattern));
const ofTexts = (build: (args: readonly Expr[]) => Expr): Overload<unknown>[] => [
  { params: [VARCHAR, VARCHAR], build },
];

export const PATTERNS: readonly ScalarEntry[] = [
  {
    names: ['~~'],
    description: 'LIKE: `_` stands for one character, `%` for any number, and a backslash escapes.',
    example: ["'a€z' LIKE 'a_z'", 'true'],
    overloads: ofTexts(like),
  },
  {
    names: ['~~*'],
    description: 'ILIKE: LIKE in any case.',
    example: ["'ÉTÉ' ILIKE 'é%'", 'true'],
    overloads: ofTexts(likeInAnyCase),
  },
  {
    names: ['!~~'],
    description: 'NOT LIKE.',
    example: ["'a' NOT LIKE 'A'", 'true'],
    overloads: ofTexts((args) => not(like(args))),
  },
  {
    names: ['!~~*'],
    description: 'NOT ILIKE.',
    example: ["'a' NOT ILIKE 'A'", 'false'],
    overloads: ofTexts((args) => not(likeInAnyCase(args))),
  },
  GLOB,
  {
    names: ['like_escape'],
    description:
      'Rewrites a LIKE pattern from another escape character to the backslash, as ESCAPE does. With a text before the two, matches it.',
    example: ["'5%' LIKE '_!%' ESCAPE '!'", 'true'],
    overloads: [
      direct([VARCHAR, VARCHAR], VARCHAR, LIKE_ESCAPE),
      {
        params: [VARCHAR, VARCHAR, VARCHAR],
        build: ([text, ...pattern], { apply }) => apply('~~', [text, apply('like_escape', pattern)]),
      },
    ],
  },
  {
    names: ['similar_to_escape'],
    description: 'Rewrites a pattern of SIMILAR TO as a regular expression.',
    example: ["'abc' SIMILAR TO '(a|b)+_'", 'true'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, SIMILAR_TO_ESCAPE, 1)],
  },
];
