import { invalidArgument, SinterError } from '../../errors.ts';
import { checkTextLength, replaceMatches } from '../../long-text.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { hexOf, parseHex, utf8Of } from '../../types/forms/blob.ts';
import { BIGINT, BLOB, INTEGER, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';
import { FROM_UTF8, parseBase64, TO_UTF8 } from './byte-codes.ts';
import { md5 } from './md5.ts';

export const ASCII = prebuiltOperation({ set: 'text', name: 'ascii', parameters: ['text'], result: 'i32' }, TOTAL);

export const CHR = prebuiltOperation({
  set: 'text',
  name: 'chr',
  parameters: ['i32'],
  result: 'text',
  otherwise([code]) {
    throw invalidArgument(`${code} is not the code of a character`);
  },
});

const toHex = (bits: number) =>
  operation('to_hex', (value: number | bigint) => BigInt.asUintN(bits, BigInt(value)).toString(16), TOTAL);

const digest = (blob: string): string => hexOf(md5(blob));

function base64Of(blob: string): string {
  checkTextLength((4 / 3) * blob.length);
  return replaceMatches(btoa(blob), /.{76}/g, (line) => `${line}\n`);
}

function encodingNamed(name: string): { encode(blob: string): string; decode(text: string): string } {
  if (name.toLowerCase() === 'hex') return { encode: hexOf, decode: parseHex };
  if (name.toLowerCase() === 'base64') return { encode: base64Of, decode: parseBase64 };
  throw new SinterError('UNSUPPORTED', `the encoding "${name}" is not supported: use hex or base64`);
}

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
    overloads: [direct([INTEGER], VARCHAR, toHex(32)), direct([BIGINT], VARCHAR, toHex(64))],
  },
  {
    names: ['md5'],
    description: 'The MD5 digest, in hexadecimal.',
    example: ["md5('abc')", '900150983cd24fb0d6963f7d28e17f72'],
    overloads: [
      direct(
        [VARCHAR],
        VARCHAR,
        operation('md5', (text: string) => digest(utf8Of(text)), TOTAL),
      ),
      direct([BLOB], VARCHAR, operation('md5', digest, TOTAL)),
    ],
  },
  {
    names: ['encode'],
    description: 'Writes a blob in `hex` or `base64`. A text alone gives its UTF-8 bytes.',
    example: ["encode('abc', 'base64')", 'YWJj'],
    overloads: [
      direct(
        [BLOB, VARCHAR],
        VARCHAR,
        operation('encode', (blob: string, name: string) => encodingNamed(name).encode(blob)),
      ),
      direct([VARCHAR], BLOB, TO_UTF8),
    ],
  },
  {
    names: ['decode'],
    description: 'Reads a blob from `hex` or `base64`. A blob alone is read as UTF-8.',
    example: ["decode('YWJj', 'base64')", '\\x616263'],
    overloads: [
      direct(
        [VARCHAR, VARCHAR],
        BLOB,
        operation('decode', (text: string, name: string) => encodingNamed(name).decode(text)),
      ),
      direct([BLOB], VARCHAR, FROM_UTF8),
    ],
  },
];
