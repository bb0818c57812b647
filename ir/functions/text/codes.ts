import { invalidArgument, SinterError } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { textFunction } from '../../prebuilt/text-function.ts';
import type { SqlType } from '../../types.ts';
import { BIGINT, BLOB, INTEGER, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct, TOTAL } from '../operation.ts';
import { rowByRow } from '../row-by-row.ts';
import { constantOf } from '../typing/constants.ts';
import { BREAK_LINES, DECODE_HEX, ENCODE_HEX, FROM_BASE64, FROM_UTF8, TO_BASE64, TO_UTF8 } from './byte-codes.ts';

export const ASCII = textFunction('ascii', ['text'], 'i32');

export const CHR = prebuiltOperation({
  set: 'text',
  name: 'chr',
  parameters: ['i32'],
  result: 'text',
  otherwise([code]) {
    throw invalidArgument(`${code} is not the code of a character`);
  },
});

export const TO_HEX_32 = textFunction('to_hex_32', ['i32'], 'text');
export const TO_HEX_64 = textFunction('to_hex_64', ['i64'], 'text');

/** Room for the state, two blocks, and a vector that is stored at their end. */
const DIGESTING: Preparation = { scratchBytes: 16 + 128 + 16 };

const digest = (name: string) =>
  prebuiltOperation({ set: 'text', name, parameters: ['text'], result: 'text', prepare: () => DIGESTING }, TOTAL);

export const MD5 = digest('md5');
export const MD5_OF_BLOB = digest('md5_of_blob');

const ENCODINGS: Readonly<Partial<Record<string, Record<'encode' | 'decode', (value: Expr) => Expr>>>> = {
  hex: { encode: (blob) => call(ENCODE_HEX, VARCHAR, blob), decode: (text) => call(DECODE_HEX, BLOB, text) },
  base64: {
    encode: (blob) => call(BREAK_LINES, VARCHAR, call(TO_BASE64, VARCHAR, blob)),
    decode: (text) => call(FROM_BASE64, BLOB, text),
  },
};

const encodingNamed = (name: Expr) => {
  const key = String(constantOf(name)?.value).toLowerCase();
  return Object.hasOwn(ENCODINGS, key) ? ENCODINGS[key] : undefined;
};

const coding = (direction: 'encode' | 'decode', from: SqlType, to: SqlType): Overload<unknown> => ({
  params: [from, VARCHAR],
  build: ([value, name]) =>
    encodingNamed(name)?.[direction](value) ??
    rowByRow(direction, to, [name, value], ([known, each]) => {
      const encoding = encodingNamed(known);
      if (encoding) return encoding[direction](each);
      throw new SinterError(
        'UNSUPPORTED',
        `the encoding "${constantOf(known)?.value}" is not supported: use hex or base64`,
      );
    }),
});

export const TEXT_CODES: readonly ScalarEntry[] = [
  {
    names: ['ascii'],
    description: 'The Unicode code point of the first character; 0 for an empty text.',
    example: ["ascii('€')", '8364'],
    overloads: [direct([VARCHAR], INTEGER, ASCII)],
  },
  {
    names: ['chr'],
    description: 'The character with a Unicode code point.',
    example: ['chr(8364)', '€'],
    overloads: [direct([INTEGER], VARCHAR, CHR)],
  },
  {
    names: ['to_hex'],
    description: "An integer in hexadecimal; a negative one in two's complement.",
    example: ['to_hex(255)', 'ff'],
    overloads: [direct([INTEGER], VARCHAR, TO_HEX_32), direct([BIGINT], VARCHAR, TO_HEX_64)],
  },
  {
    names: ['md5'],
    description: 'The MD5 digest, in hexadecimal.',
    example: ["md5('abc')", '900150983cd24fb0d6963f7d28e17f72'],
    overloads: [direct([VARCHAR], VARCHAR, MD5), direct([BLOB], VARCHAR, MD5_OF_BLOB)],
  },
  {
    names: ['encode'],
    description: 'Writes a blob in `hex` or `base64`. A text alone gives its UTF-8 bytes.',
    example: ["encode('abc', 'base64')", 'YWJj'],
    overloads: [coding('encode', BLOB, VARCHAR), direct([VARCHAR], BLOB, TO_UTF8)],
  },
  {
    names: ['decode'],
    description: 'Reads a blob from `hex` or `base64`. A blob alone is read as UTF-8.',
    example: ["decode('YWJj', 'base64')", '\\x616263'],
    overloads: [coding('decode', VARCHAR, BLOB), direct([BLOB], VARCHAR, FROM_UTF8)],
  },
];
