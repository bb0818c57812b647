import { invalidArgument } from '../../errors.ts';
import { call, not } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { LIKE } from '../../expressions/primitives/text.ts';
import { BOOLEAN, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import { countCharacters } from './characters.ts';
import { LOWER } from './letter-case.ts';
import { verbatim } from './regex-syntax.ts';

/** Rewrites a pattern character by character, telling `rewrite` which ones follow the escape character. */
function rewritePattern(
  pattern: string,
  escaper: string,
  rewrite: (character: string, escaped: boolean) => string,
): string {
  if (countCharacters(escaper) > 1) throw invalidArgument('ESCAPE takes one character, or none');
  let result = '';
  let escaped = false;
  for (const character of pattern) {
    const escapes: boolean = !escaped && character === escaper;
    if (!escapes) result += rewrite(character, escaped);
    escaped = escapes;
  }
  if (escaped) throw invalidArgument('a pattern must not end with its escape character');
  return result;
}

const LIKE_ESCAPE = operation('like_escape', (pattern: string, escaper: string) =>
  rewritePattern(pattern, escaper, (character, escaped) =>
    escaped || character === '\\' ? `\\${character}` : character,
  ),
);

const SIMILAR_TO_ESCAPE = operation('similar_to_escape', (pattern: string, escaper: string = '\\') => {
  let inBrackets = false;
  const body = rewritePattern(pattern, escaper, (character, escaped) => {
    if (escaped || character === '\\') return `\\${character}`;
    if (character === '[' || character === ']') inBrackets = character === '[';
    if (inBrackets) return character;
    return { '%': '.*', _: '.' }[character] ?? ('.^$'.includes(character) ? verbatim(character) : character);
  });
  return `^(?:${body})$`;
});

const like = (args: readonly Expr[]): Expr => call(LIKE, BOOLEAN, ...args);
const likeInAnyCase = (args: readonly Expr[]): Expr => like(args.map((arg) => call(LOWER, VARCHAR, arg)));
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
  {
    names: ['like_escape'],
    description: 'Rewrites a LIKE pattern from another escape character to the backslash, as ESCAPE does.',
    example: ["'5%' LIKE '_!%' ESCAPE '!'", 'true'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, LIKE_ESCAPE)],
  },
  {
    names: ['similar_to_escape'],
    description: 'Rewrites a pattern of SIMILAR TO as a regular expression.',
    example: ["'abc' SIMILAR TO '(a|b)+_'", 'true'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, SIMILAR_TO_ESCAPE, 1)],
  },
];
