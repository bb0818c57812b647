import { invalidArgument } from '../../errors.ts';
import { checkPatternLength, MAX_PARSED_LENGTH } from '../../long-text.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { inlined, textFunction } from '../../prebuilt/text-function.ts';
import type { Scalar } from '../../scalar.ts';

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

const LENGTHS = { min: 0n, max: 2n ** 31n - 1n };

/** `(text, text)`. It fails only at the limit on a text's length, which does not count against being total. */
export const CONCAT = { ...inlined(textFunction('concat', ['text', 'text'], 'text')), name: '||' };

/** `(text)`, as an INTEGER. */
export const LENGTH = { ...inlined(textFunction('length', ['text'], 'i32')), range: () => LENGTHS };
export const OCTET_LENGTH = { ...inlined(textFunction('octet_length', ['text'], 'i32')), range: () => LENGTHS };

/** `(text, skip, take)`: drops `skip` characters and keeps at most `take`. Both are INTEGER; below 0 counts as 0. */
export const SLICE = inlined(textFunction('slice', ['text', 'i32', 'i32'], 'text'));
