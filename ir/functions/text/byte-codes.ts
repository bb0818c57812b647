import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { byChunks, checkTextLength, refuseLongText, replaceMatches } from '../../long-text.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { textFunction } from '../../prebuilt/text-function.ts';
import { bytesOfBlob } from '../../types/forms/blob.ts';
import { invalidText } from '../../types/invalid.ts';
import { BIGINT, BLOB, INTEGER, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';
import { integerLiteral } from '../typing/constants.ts';
import { UPPER } from './letter-case.ts';

export const TO_UTF8 = { ...textFunction('to_utf8', ['text'], 'text', refuseLongText), total: true };

function refuseBytes(): never {
  throw invalidArgument('the bytes are not valid UTF-8');
}

export const FROM_UTF8 = textFunction('from_utf8', ['text'], 'text', refuseBytes);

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

/** An operation from a text to the bytes that it spells. */
const decoding = (name: string) =>
  prebuiltOperation({
    set: 'formats',
    name,
    parameters: ['text'],
    result: 'text',
    otherwise([text]) {
      checkTextLength(String(text).length);
      throw invalidText(BLOB, String(text));
    },
  });

export const FROM_BASE64 = decoding('from_base64');
/** Takes pairs of digits, with any white space between them. */
export const DECODE_HEX = decoding('decode_hex');
/** Also takes a first digit alone. */
export const UNHEX = decoding('unhex');

/** Ends each line of Base64 that is full. */
export const BREAK_LINES = prebuiltOperation(
  { set: 'formats', name: 'break_lines', parameters: ['text'], result: 'text' },
  TOTAL,
);

/** A text is written as its UTF-8 bytes are. */
const ofBytes = (write: (blob: Expr) => Expr): Overload<unknown>[] => [
  { params: [VARCHAR], build: ([text]) => write(call(TO_UTF8, BLOB, text)) },
  { params: [BLOB], build: ([blob]) => write(blob) },
];

/** `(integer, base)`, with a sign if it is negative. */
export const IN_BASE = prebuiltOperation(
  { set: 'formats', name: 'in_base', parameters: ['i128', 'i32'], result: 'text' },
  TOTAL,
);

/** `(integer, base)`, for all of its 64 bits. */
export const BITS_IN_BASE = prebuiltOperation(
  { set: 'formats', name: 'bits_in_base', parameters: ['i64', 'i32'], result: 'text' },
  TOTAL,
);

/** `(integer, base, length)`. */
export const TO_BASE = prebuiltOperation({
  set: 'formats',
  name: 'to_base',
  parameters: ['i64', 'i32', 'i32'],
  result: 'text',
  otherwise() {
    throw invalidArgument('to_base takes a number that is not negative, a base from 2 to 36, and a length up to 64');
  },
});

const unsignedIn = (base: number): Overload<unknown> => ({
  params: [BIGINT],
  build: ([value]) => call(BITS_IN_BASE, VARCHAR, value, integerLiteral(base)),
});

const bitsOf = (blob: string): string =>
  byChunks(blob, (chunk) => chunk.replace(/./gs, (byte) => byte.charCodeAt(0).toString(2).padStart(8, '0')));

function parseBits(text: string): string {
  if (/[^01]/.test(text)) throw invalidText(BLOB, text);
  const whole = text.padStart(8 * Math.ceil(text.length / 8), '0');
  return replaceMatches(whole, /.{8}/g, (bits) => String.fromCharCode(Number.parseInt(bits, 2)));
}

const BITS_OF = operation('bin', bitsOf);

export const BYTE_CODES: readonly ScalarEntry[] = [
  {
    names: ['hex'],
    description: 'Bytes, a text or 64 bits in upper-case hexadecimal.',
    example: ["hex('Az')", '417A'],
    overloads: [...ofBytes((blob) => call(UPPER, VARCHAR, call(ENCODE_HEX, VARCHAR, blob))), unsignedIn(16)],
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
    overloads: [...ofBytes((blob) => call(BITS_OF, VARCHAR, blob)), unsignedIn(2)],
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
    overloads: [
      {
        params: [BIGINT, INTEGER, INTEGER],
        required: 2,
        build: ([value, base, length = integerLiteral(0)]) => call(TO_BASE, VARCHAR, value, base, length),
      },
    ],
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
    overloads: [direct([VARCHAR], BLOB, FROM_BASE64)],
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
