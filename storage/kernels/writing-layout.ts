import { POWERS } from '../../ir/types/forms/powers-of-ten.ts';

// What the kernels that write files agree on with their callers. A value there has 8 or 16 bytes: an integer, a double,
// or a *span*, which is the address of some bytes and then their number, in 32 bits each.

/** The fixed places in their memory. */
export const WRITING = {
  /** Room for the digits of one number. */
  digits: 64,
  /** A byte each: the delimiter, the quote and the escape of CSV. The quote is 0 if there is none. */
  dialect: 192,
  /** The least and the greatest value that a kernel has found. */
  bounds: 208,
  /** The leading 128 bits of each power, rounded up. */
  powers: 256,
  free: 256 + 16 * (POWERS.most - POWERS.least + 1),
} as const;

/** What `join_lines` knows of a column: the span of what comes before each field, and the address of the fields' spans. */
export const LINE_COLUMN = { prefix: 0, prefixLength: 4, spans: 8, size: 12 } as const;
