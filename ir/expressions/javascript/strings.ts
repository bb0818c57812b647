import type { Operation } from '../expression.ts';

// JavaScript's view of text: a string is a sequence of UTF-16 units.

/** `(text)`, as an INTEGER. A character beyond U+FFFF counts twice. */
export const UTF16_LENGTH: Operation = {
  name: 'utf16_length',
  total: true,
  range: () => ({ min: 0n, max: 2n ** 31n - 1n }),
  evaluate: ([text]) => String(text).length,
};

/** `(text, text)`. It differs from SQL's order only between a surrogate and a unit above the surrogates. */
export const UTF16_LESS: Operation = {
  name: 'utf16_less',
  total: true,
  evaluate: ([a, b]) => Number(String(a) < String(b)),
};
