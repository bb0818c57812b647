import { wellFormed } from '../characters.ts';
import { SinterError } from '../errors.ts';
import { excerpt } from '../types/invalid.ts';

export const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY, SPACE] = Array.from(
  '"\\,:{}[] ',
  (character) => character.charCodeAt(0),
);

/** A number, `true`, `false` or `null`. */
const WORD = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
/** These are not JSON, but Python writes them. */
const NOT_FINITE = /NaN|-?Infinity/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** The first position from `from` on that holds no white space. */
export function skipSpace(json: string, from: number): number {
  for (let at = from; ; at++) {
    const code = json.charCodeAt(at);
    if (code !== SPACE && code !== 0x0a && code !== 0x0d && code !== 0x09) return at;
  }
}

/** The position behind a match at `at`, or the complement of `at`. */
function behind(pattern: RegExp, json: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(json) ? pattern.lastIndex : ~at;
}

/** The position behind the string that starts at `start`, or the complement of that of a fault. */
function behindString(json: string, start: number): number {
  if (json.charCodeAt(start) !== QUOTE) return ~start;
  let at = start + 1;
  while (at >= 0) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) return at + 1;
    at = code === BACKSLASH ? behind(ESCAPE, json, at) : code >= SPACE ? at + 1 : ~at;
  }
  return at;
}

function doubled(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(2 * bytes.length);
  larger.set(bytes);
  return larger;
}

/**
 * The position at which a text stops being JSON, or -1. It is checked token by token, as the values that `JSON.parse`
 * builds can take thirty times the room of their text.
 */
export function faultPosition(json: string, allowsNaN: boolean): number {
  /** The bracket that closes each level. */
  let closers = new Uint8Array(16);
  for (let at = 0, depth = 0; ; ) {
    at = skipSpace(json, at);
    if (depth > 0 && closers[depth - 1] === CLOSE_OBJECT) {
      at = behindString(json, at);
      if (at < 0) return ~at;
      at = skipSpace(json, at);
      if (json.charCodeAt(at) !== COLON) return at;
      at = skipSpace(json, at + 1);
    }
    const first = json.charCodeAt(at);
    if (first === OPEN_ARRAY || first === OPEN_OBJECT) {
      if (depth === closers.length) closers = doubled(closers);
      closers[depth++] = first === OPEN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT;
      at = skipSpace(json, at + 1);
      if (json.charCodeAt(at) !== closers[depth - 1]) continue;
    } else {
      at = first === QUOTE ? behindString(json, at) : behind(WORD, json, at);
      if (at < 0 && allowsNaN && first !== QUOTE) at = behind(NOT_FINITE, json, ~at);
      if (at < 0) return ~at;
    }
    for (at = skipSpace(json, at); depth > 0 && json.charCodeAt(at) === closers[depth - 1]; depth--)
      at = skipSpace(json, at + 1);
    if (depth === 0) return at < json.length ? at : -1;
    if (json.charCodeAt(at) !== COMMA) return at;
    at++;
  }
}

/** The text itself, if it is JSON. */
export function checkedJson(text: string, allowsNaN = false): string {
  const at = faultPosition(text, allowsNaN);
  if (at < 0) return text;
  const reason = at < text.length ? `character ${at + 1} is out of place` : 'it ends too early';
  throw new SinterError('INVALID_VALUE', `${excerpt(text)} is not valid JSON: ${reason}`);
}

/** The text that a JSON string stands for. */
export const unquoted = (json: string): string =>
  json.includes('\\') ? wellFormed(JSON.parse(json)) : json.slice(1, -1);
