import { excerpt } from '../../../ir/types/invalid.ts';
import { decodeText } from '../../utf8.ts';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  ENDS_WORD,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  syntaxError,
} from './scanner.ts';

/** NaN and Infinity are not JSON, but Python writes them. */
export const WORD = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity)$/;

const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

const SPACE = 0x20;
const isSpace = (code: number): boolean => code === SPACE || code === 0x0a || code === 0x0d || code === 0x09;

/**
 * An array or object without its white space, and with its numbers as they were written. It is checked token by
 * token, as the values that `JSON.parse` builds can take thirty times the room of their text.
 */
export function compact(json: string): string {
  /** The bracket that closes each level. */
  let closers = new Uint8Array(16);
  let [at, depth, hasSpace] = [0, 0, false];
  const fail = (): never => {
    throw syntaxError(excerpt(json));
  };
  const peek = (): number => {
    for (; isSpace(json.charCodeAt(at)); at++) hasSpace = true;
    return json.charCodeAt(at);
  };
  const pass = (code: number): void => {
    if (peek() !== code) fail();
    at++;
  };
  const passString = (): void => {
    pass(QUOTE);
    for (let code = json.charCodeAt(at); code !== QUOTE; code = json.charCodeAt(at)) {
      ESCAPE.lastIndex = at;
      if (code === BACKSLASH) at = ESCAPE.test(json) ? ESCAPE.lastIndex : fail();
      else at = code >= SPACE ? at + 1 : fail();
    }
    at++;
  };
  do {
    if (depth > 0 && closers[depth - 1] === CLOSE_OBJECT) {
      passString();
      pass(COLON);
    }
    const first = peek();
    if (first === OPEN_ARRAY || first === OPEN_OBJECT) {
      if (depth === closers.length) closers = doubled(closers);
      closers[depth++] = first === OPEN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT;
      at++;
      if (peek() !== closers[depth - 1]) continue;
    } else if (first === QUOTE) passString();
    else {
      const start = at;
      while (ENDS_WORD[json.charCodeAt(at)] === 0) at++;
      if (!WORD.test(json.slice(start, at))) fail();
    }
    for (; depth > 0 && peek() === closers[depth - 1]; at++) depth--;
    if (depth > 0) pass(COMMA);
  } while (depth > 0);
  if (at < json.length) fail();
  return hasSpace ? withoutSpace(json) : json;
}

function doubled(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(2 * bytes.length);
  larger.set(bytes);
  return larger;
}

const encoder = new TextEncoder();

function withoutSpace(json: string): string {
  const bytes = encoder.encode(json);
  let length = 0;
  for (let at = 0, isInString = false; at < bytes.length; at++) {
    const byte = bytes[at];
    if (isInString || byte > SPACE) bytes[length++] = byte;
    if (byte === BACKSLASH) bytes[length++] = bytes[++at];
    else if (byte === QUOTE) isInString = !isInString;
  }
  return decodeText(bytes.subarray(0, length));
}
