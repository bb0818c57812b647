import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { byChunks, checkTextLength, refuseLongText, replaceMatches } from '../../long-text.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { textFunction } from '../../prebuilt/text-function.ts';
import { bytesOfBlob, parseHex } from '../../types/forms/blob.ts';
import { invalidText } from '../../types/invalid.ts';
import { BIGINT, BLOB, INTEGER, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';
import { UPPER } from './letter-case.ts';

export const TO_UTF8 = { ...textFunction('to_utf8', ['text'], 'text', refuseLongText), total: true };

const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function refuseBytes(): never {
  throw invalidArgument('the bytes are not valid UTF-8');
}

export const FROM_UTF8 = operation('from_utf8', (blob: string) => {
  try {
    return decoder.decode(bytesOfBlob(blob));
  } catch {
    return refuseBytes();
  }
});

export const ENCODE_HEX = textFunction('encode_hex', ['text'], 'text', refuseLongText);

const BASE64_DIGITS = { constants: bytesOfBlob('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/') };

export const TO_BASE64 = prebuiltOperation({
  set: 'text',
  name: 'to_base64',
  parameters: ['text'],
  result: 'text',
  prepare: () => BASE64_DIGITS,
  otherwise: refuseLongText,
});

export const URL_ENCODE = textFunction('url_encode', ['text'], 'text', refuseLongText);
export const URL_DECODE = textFunction('url_decode', ['text'], 'text', refuseBytes);

export function parseBase64(text: string): string {
  checkTextLength(text.length);
  try {
    return atob(text);
  } catch {
    throw invalidText(BLOB, text);
  }
}

/** A text is written as its UTF-8 bytes are. */
const ofBytes = (write: (blob: Expr) => Expr): Overload<unknown>[] => [
  { params: [VARCHAR], build: ([text]) => write(call(TO_UTF8, BLOB, text)) },
  { params: [BLOB], build: ([blob]) => write(blob) },
];

function inBase(value: bigint, base: number, length = 0): string {
  if (value < 0n || base < 2 || base > 36 || length < 0 || length > 64) {
    throw invalidArgument('to_base takes a number that is not negative, a base from 2 to 36, and a length up to 64');
  }
  return value.toString(base).toUpperCase().padStart(length, '0');
}

const unsignedIn = (base: number): Operation =>
  operation('to_base', (value: bigint) => inBase(BigInt.asUintN(64, value), base), TOTAL);

const bitsOf = (blob: string): string =>
  byChunks(blob, (chunk) => chunk.replace(/./gs, (byte) => byte.charCodeAt(0).toString(2).padStart(8, '0')));

function parseBits(text: string): string {
  if (/[^01]/.test(text)) throw invalidText(BLOB, text);
  const whole = text.padStart(8 * Math.ceil(text.length / 8), '0');
  return replaceMatches(whole, /.{8}/g, (bits) => String.fromCharCode(Number.parseInt(bits, 2)));
}

const BITS_OF = operation('bin', bitsOf);

const UNHEX = operation('unhex', (text: string) => parseHex(text.length % 2 ? `0${text}` : text));

export const BYTE_CODES: readonly ScalarEntry[] = [
  {
    names: ['hex'],
    description: 'Bytes, a text or 64 bits in upper-case hexadecimal.',
    example: ["hex('Az')", '417A'],
    overloads: [
      ...ofBytes((blob) => call(UPPER, VARCHAR, call(ENCODE_HEX, VARCHAR, blob))),
      direct([BIGINT], VARCHAR, unsignedIn(16)),
    ],
  },
  {
    names: ['unhex', 'from_hex'],
    description: 'Reads a blob from hexadecimal.',
    example: ["unhex('417A')", '\\x417a'],
    overloads: [direct([VARCHAR], BLOB, UNHEX)],
  },
  {
    names: ['bin', 'to_binary', 'to_bin'],
    description: 'Bytes, a text or 64 bits in binary.',
    example: ['bin(10)', '1010'],
    overloads: [...ofBytes((blob) => call(BITS_OF, VARCHAR, blob)), direct([BIGINT], VARCHAR, unsignedIn(2))],
  },
  {
    names: ['unbin', 'from_binary'],
    description: 'Reads a blob from binary.',
    example: ["unbin('1010')", '\\x0a'],
    overloads: [direct([VARCHAR], BLOB, operation('unbin', parseBits))],
  },
  {
    names: ['to_base'],
    description: 'A number in a base from 2 to 36. Optional: the least number of digits.',
    example: ['to_base(255, 16, 4)', '00FF'],
    overloads: [direct([BIGINT, INTEGER, INTEGER], VARCHAR, operation('to_base', inBase), 2)],
  },
  {
    names: ['to_base64', 'base64'],
    description: 'Bytes or a text in base 64, on one line.',
    example: ["to_base64('abc')", 'YWJj'],
    overloads: ofBytes((blob) => call(TO_BASE64, VARCHAR, blob)),
  },
  {
    names: ['from_base64'],
    description: 'Reads a blob from base 64.',
    example: ["decode(from_base64('YWJj'))", 'abc'],
    overloads: [direct([VARCHAR], BLOB, operation('from_base64', parseBase64))],
  },
  {
    names: ['url_encode'],
    description: 'Escapes all but letters, digits and `_.~-` for a URL.',
    example: ["url_encode('a b/é')", 'a%20b%2F%C3%A9'],
    overloads: [direct([VARCHAR], VARCHAR, URL_ENCODE)],
  },
  {
    names: ['url_decode'],
    description: 'Reads the escapes of a URL.',
    example: ["url_decode('a%20b%2F%C3%A9')", 'a b/é'],
    overloads: [direct([VARCHAR], VARCHAR, URL_DECODE)],
  },
];
