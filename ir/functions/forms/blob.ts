import { BLOB } from '../../types.ts';
import { invalidText } from './invalid.ts';

const encoder = new TextEncoder();

/** The scalar that holds these bytes. */
export function blobOf(bytes: Uint8Array): string {
  let blob = '';
  for (const byte of bytes) blob += String.fromCharCode(byte);
  return blob;
}

/** The blob of a text's UTF-8 bytes. */
export const utf8Of = (text: string): string => blobOf(encoder.encode(text));

/** Two hexadecimal digits for each byte. */
export const hexOf = (blob: string): string =>
  blob.replace(/./gs, (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0'));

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
