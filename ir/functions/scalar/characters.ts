import { SinterError } from '../../errors.ts';

// JavaScript counts UTF-16 units, and SQL counts characters. They differ only in text that holds surrogates.

const SURROGATE = /[\ud800-\udfff]/;

/** The longest text that a function builds, in UTF-16 units. */
const MAX_TEXT_LENGTH = 100_000_000;

/** The number of characters in a text. */
export const countCharacters = (text: string): number => (SURROGATE.test(text) ? [...text].length : text.length);

/** `slice` by characters: a negative position counts from the end. */
export function sliceCharacters(text: string, start: number, end?: number): string {
  return SURROGATE.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end);
}

/** Refuses to build a text of this length if it is beyond the limit. */
export function checkTextLength(length: number): void {
  if (length <= MAX_TEXT_LENGTH) return;
  throw new SinterError('LIMIT_EXCEEDED', `a function's result would be longer than ${MAX_TEXT_LENGTH} characters`);
}
