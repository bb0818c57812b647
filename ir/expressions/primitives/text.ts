import { invalidArgument } from '../../errors.ts';
import { checkPatternLength, joinTexts, MAX_PARSED_LENGTH, nextCharacter } from '../../long-text.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import type { Scalar } from '../../scalar.ts';
import type { Operation } from '../expression.ts';

// Operations on text. Positions and lengths count code points.

/** The stretches of exact text in a LIKE pattern, in which a backslash escapes the next character. */
export const exactPartsOf = (pattern: string): string[] =>
  (pattern.match(/(?:[^%_\\]|\\.)+/gsu) ?? []).map((part) => part.replace(/\\(.)/gsu, '$1'));

/** Whether a constant pattern is one that matching cannot refuse. */
export const isSoundPattern = (pattern: Scalar | undefined): pattern is string =>
  typeof pattern === 'string' && !pattern.endsWith('\\') && pattern.length <= MAX_PARSED_LENGTH;

/** An operation on a text and a LIKE pattern. */
export const patternTest = (name: string, prepare?: () => Preparation) =>
  prebuiltOperation(
    {
      set: 'text',
      name,
      parameters: ['text', 'text'],
      result: 'i32',
      prepare,
      otherwise([, pattern]) {
        checkPatternLength(String(pattern));
        throw invalidArgument('a LIKE pattern must not end with its escape character');
      },
    },
    { totalFor: ([, pattern]) => isSoundPattern(pattern) },
  );

export const LIKE = patternTest('like');

/** `(text, text)`. */
export const CONCAT: Operation = { name: '||', total: true, evaluate: ([a, b]) => joinTexts(String(a), String(b)) };

/** `(text)`, as an INTEGER. */
export const LENGTH: Operation = {
  name: 'length',
  total: true,
  range: () => ({ min: 0n, max: 2n ** 31n - 1n }),
  evaluate([value]) {
    const text = String(value);
    let length = 0;
    for (let at = 0; at < text.length; at = nextCharacter(text, at)) length++;
    return length;
  },
};

function advance(text: string, from: number, characters: number): number {
  let at = from;
  for (let left = characters; left > 0 && at < text.length; left--) at = nextCharacter(text, at);
  return at;
}

/** `(text, skip, take)`: drops `skip` characters and keeps at most `take`. Both are INTEGER; below 0 counts as 0. */
export const SLICE: Operation = {
  name: 'slice',
  total: true,
  evaluate([value, skip, take]) {
    const text = String(value);
    const start = advance(text, 0, Number(skip));
    return text.slice(start, advance(text, start, Number(take)));
  },
};
