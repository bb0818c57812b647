import type { PrebuiltFunction } from './function.ts';

// Encoding or decoding one text takes as long as a hundred bytes more do. So the texts of many rows cross between
// JavaScript and WebAssembly as one, each with a zero after it.

const crossing = (name: string): { prebuilt: PrebuiltFunction<['i32', 'i32', 'i32', 'i32'], 'i32'> } => ({
  prebuilt: { set: 'text', name, parameters: ['i32', 'i32', 'i32', 'i32'], result: 'i32' },
});

/**
 * `(text, first, end, stride)`: sets the fields from `first` to `end` to the parts of a joined text. Returns the end of
 * the last, which is not that of the whole if a part holds a zero itself.
 */
export const SPLIT_TEXTS = crossing('split_texts');

/** `(text, first, end, stride)`: joins the texts of those fields there, and returns the end. */
export const JOIN_TEXTS = crossing('join_texts');
