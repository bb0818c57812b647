import { nextCharacter } from './long-text.ts';

// JavaScript counts UTF-16 units, and SQL counts characters. They differ only in text that holds surrogates.

const SURROGATE = /[\ud800-\udfff]/;

/** The number of characters in a text. */
export function countCharacters(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let at = 0; at < text.length; at = nextCharacter(text, at)) count++;
  return count;
}

/** The position of the character that ends at `at`. */
const previousCharacter = (text: string, at: number): number => at - ((text.codePointAt(at - 2) ?? 0) > 0xffff ? 2 : 1);

/** The position after this many characters, or if that is negative, before as many from the end. */
function positionOf(text: string, characters: number): number {
  let at = characters < 0 ? text.length : 0;
  for (let left = characters; left > 0 && at < text.length; left--) at = nextCharacter(text, at);
  for (let left = characters; left < 0 && at > 0; left++) at = previousCharacter(text, at);
  return at;
}

/** `slice` by characters: a negative position counts from the end. */
export function sliceCharacters(text: string, start: number, end?: number): string {
  if (!SURROGATE.test(text)) return text.slice(start, end);
  return text.slice(positionOf(text, start), end === undefined ? end : positionOf(text, end));
}

/** Half of a surrogate pair has no UTF-8. */
export const wellFormed = (text: string): string =>
  /[\ud800-\udfff]/.test(text) ? text.replace(/\p{Surrogate}/gu, '\ufffd') : text;

const NOT_ASCII = /[\u0080-\uffff]/;

/** The room that a text takes in UTF-8. Each half of a surrogate pair stands for two bytes. */
export function utf8Length(text: string): number {
  if (!NOT_ASCII.test(text)) return text.length;
  let bytes = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    bytes += unit < 0x80 ? 1 : unit < 0x800 || (unit >= 0xd800 && unit <= 0xdfff) ? 2 : 3;
  }
  return bytes;
}

/** The characters of some spans of code points, each from its first to before its second. */
export function textOfSpans(spans: readonly (readonly number[])[]): string {
  const units = new Uint16Array(spans.reduce((sum, [from, to]) => sum + 2 * (to - from), 0));
  let length = 0;
  for (const [from, to] of spans)
    for (let point = from; point < to; point++) {
      if (point > 0xffff) units[length++] = 0xd7c0 + (point >> 10);
      units[length++] = point > 0xffff ? 0xdc00 + (point & 0x3ff) : point;
    }
  let text = '';
  for (let at = 0; at < length; at += 4096)
    text += Reflect.apply(String.fromCharCode, String, units.subarray(at, Math.min(at + 4096, length)));
  return text;
}
