import { byChunks, CHUNK_LENGTH, checkTextLength, replaceMatches } from '../../long-text.ts';
import { invalidText } from '../invalid.ts';
import { BLOB } from '../sql-type.ts';

const encoder = new TextEncoder();
const NOT_ASCII = /[\u0080-\uffff]/;
const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** The scalar that holds these bytes. */
export function blobOf(bytes: Uint8Array): string {
  let blob = '';
  for (let at = 0; at < bytes.length; at += CHUNK_LENGTH)
    blob += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK_LENGTH));
  return blob;
}

/** The bytes that a blob holds. */
export function bytesOfBlob(blob: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(blob.length);
  for (let at = 0; at < blob.length; at++) bytes[at] = blob.charCodeAt(at);
  return bytes;
}

/** The blob of a text's UTF-8 bytes. */
const utf8Of = (text: string): string =>
  NOT_ASCII.test(text) ? byChunks(text, (chunk) => blobOf(encoder.encode(chunk))) : text;

/** How many bytes a text takes in UTF-8. Each half of a surrogate pair stands for two. */
export function utf8Length(text: string): number {
  if (!NOT_ASCII.test(text)) return text.length;
  let bytes = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    bytes += unit < 0x80 ? 1 : unit < 0x800 || (unit >= 0xd800 && unit <= 0xdfff) ? 2 : 3;
  }
  return bytes;
}

/** Two hexadecimal digits for each byte. */
export function hexOf(blob: string): string {
  checkTextLength(2 * blob.length);
  return byChunks(blob, (chunk) => {
    let hex = '';
    for (let at = 0; at < chunk.length; at++) hex += HEX_PAIRS[chunk.charCodeAt(at)];
    return hex;
  });
}

/** The blob that pairs of hexadecimal digits spell. */
export function parseHex(text: string): string {
  return replaceMatches(text, /\s+|([\da-f]{2})|(.)/gis, (_, pair?: string, stray?: string) => {
    if (stray) throw invalidText(BLOB, text);
    return pair ? String.fromCharCode(Number.parseInt(pair, 16)) : '';
  });
}

/** Reads `\x` and hexadecimal digits, or else text in which `\\` and three octal digits are escapes. */
export function parseBlob(text: string): string {
  if (text.startsWith('\\x')) return parseHex(text.slice(2));
  return replaceMatches(utf8Of(text), /\\(\\|[0-3][0-7]{2})?/g, (_, escaped?: string) => {
    if (!escaped) throw invalidText(BLOB, text);
    return escaped === '\\' ? escaped : String.fromCharCode(Number.parseInt(escaped, 8));
  });
}
