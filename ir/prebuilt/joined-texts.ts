import type { PrebuiltFunction } from './function.ts';

// Encoding or decoding one text takes as long as a hundred bytes more do. So the texts of many rows cross between
// JavaScript and WebAssembly as one.

/**
 * `(text, first, end, stride)`: sets the fields from `first` to `end` to the parts of a text, each of which has a zero
 * after it. Returns the end of the last, which is not that of the whole if a part holds a zero itself.
 */
export const SPLIT_TEXTS: PrebuiltFunction<['i32', 'i32', 'i32', 'i32'], 'i32'> = {
  set: 'text',
  name: 'split_texts',
  parameters: ['i32', 'i32', 'i32', 'i32'],
  result: 'i32',
};

/** Where in its field a text that has been joined has its length in UTF-16. Any other has -1 there. */
export const UNITS_IN_FIELD = 8;

/**
 * `(text, first, end, stride, isAscii)`: joins the texts of those fields there, and returns the end. It takes either those
 * in ASCII or the others, because one other character makes a whole text several times slower to decode.
 */
export const JOIN_TEXTS: PrebuiltFunction<['i32', 'i32', 'i32', 'i32', 'i32'], 'i32'> = {
  set: 'text',
  name: 'join_texts',
  parameters: ['i32', 'i32', 'i32', 'i32', 'i32'],
  result: 'i32',
};
