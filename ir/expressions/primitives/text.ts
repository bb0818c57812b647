import { SinterError } from '../../errors.ts';
import { checkPatternLength, joinTexts, nextCharacter } from '../../long-text.ts';
import type { Operation } from '../expression.ts';

// Operations on text. Positions and lengths count code points.

/** One element of a LIKE pattern: text to match exactly, `_` or `%`. */
export type PatternPart = { readonly text: string } | 'one' | 'many';

/** Splits a LIKE pattern, in which a backslash escapes the next character. */
export function parsePattern(pattern: string): PatternPart[] {
  checkPatternLength(pattern);
  return (pattern.match(/%+|_|(?:[^%_\\]|\\.)+|\\/gsu) ?? []).map((token) => {
    if (token === '\\')
      throw new SinterError('INVALID_ARGUMENT', 'a LIKE pattern must not end with its escape character');
    if (token === '_') return 'one';
    return token[0] === '%' ? 'many' : { text: token.replace(/\\(.)/gsu, '$1') };
  });
}

/** Only the latest `%` is ever retried, which keeps the time within text length × pattern length. */
function matches(text: string, parts: readonly PatternPart[]): boolean {
  let [at, index, retryAt, retryIndex] = [0, 0, 0, -1];
  while (index < parts.length || at < text.length) {
    const part = parts[index++];
    if (part === 'many') {
      if (index === parts.length) return true;
      [retryAt, retryIndex] = [at, index];
    } else if (part === 'one' && at < text.length) at = nextCharacter(text, at);
    else if (typeof part === 'object' && text.startsWith(part.text, at)) at += part.text.length;
    else {
      if (retryIndex < 0 || retryAt >= text.length) return false;
      const next = parts[retryIndex];
      retryAt = typeof next === 'object' ? text.indexOf(next.text, retryAt + 1) : nextCharacter(text, retryAt);
      if (retryAt < 0) return false;
      [at, index] = [retryAt, retryIndex];
    }
  }
  return true;
}

/** The pattern seldom changes from row to row. */
let latest = { pattern: '', parts: parsePattern('') };

/** `(text, pattern)`. */
export const LIKE: Operation = {
  name: 'like',
  totalFor: ([, pattern]) => typeof pattern === 'string' && !pattern.endsWith('\\'),
  evaluate([text, pattern]) {
    if (pattern !== latest.pattern) latest = { pattern: String(pattern), parts: parsePattern(String(pattern)) };
    return Number(matches(String(text), latest.parts));
  },
};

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
