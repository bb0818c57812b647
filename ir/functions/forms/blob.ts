import { BLOB } from '../../types.ts';
import { invalidText } from './invalid.ts';

const encoder = new TextEncoder();
const NOT_ASCII = /[\u0080-\uffff]/;
const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** The scalar that holds these bytes. */
export function blobOf(bytes: Uint8Array): string {
  let blob = '';
  for (const byte of bytes) blob += String.fromCharCode(byte);
  return blob;
}

/** The blob of a text's UTF-8 bytes. */
export const utf8Of = (text: string): string => (NOT_ASCII.test(text) ? blobOf(encoder.encode(text)) : text);

/** Two hexadecimal digits for each byte. */
export function hexOf(blob: string): string {
  let hex = '';
  for (let at = 0; at < blob.length; at++) hex += HEX_PAIRS[blob.charCodeAt(at)];
  return hex;
}

/** The blob that pairs of hexadecimal digits spell. */
export function parseHex(text: string): string {
  return text.replace(/\s+|([\da-f]{2})|(.)/gis, (_, pair?: string, stray?: string) => {
    if (stray) throw invalidText(BLOB, text);
    return pair ? String.fromCharCode(Number.parseInt(pair, 16)) : '';
  });
}

/** Reads `\x` and hexadecimal digits, or else text in which `\\` and three octal digits are escapes. */
export function parseBlob(text: string): string {
  if (text.startsWith('\\x')) return parseHex(text.slice(2));
  return utf8Of(text).replace(/\\(\\|[0-3][0-7]{2})?/g, (_, escaped?: string) => {
    if (!escaped) throw invalidText(BLOB, text);
    return escaped === '\\' ? escaped : String.fromCharCode(Number.parseInt(escaped, 8));
  });
}
