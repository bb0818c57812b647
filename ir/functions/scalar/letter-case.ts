import { byChunks, replaceMatches } from '../../long-text.ts';
import { VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';

// Each character maps to one character, whatever stands beside it: `ß` has no capital, and `Σ` always becomes `σ`.

const NOT_ASCII = /[\u0080-\uffff]/;

const smallLetter = (character: string): string => [...character.toLowerCase()][0];

function capitalLetter(character: string): string {
  const capital = character.toUpperCase();
  return capital.length === character.length ? capital : character;
}

function lowerCase(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return byChunks(text, (chunk) => chunk.replace(/./gsu, smallLetter));
}

function upperCase(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toUpperCase();
  return byChunks(text, (chunk) => chunk.replace(/./gsu, capitalLetter));
}

const capitalised = (text: string): string =>
  replaceMatches(lowerCase(text), /(?<![\p{L}\p{N}])\p{L}/gu, capitalLetter);

/** `(text)`. */
export const LOWER = operation('lower', lowerCase, TOTAL);
export const UPPER = operation('upper', upperCase, TOTAL);

export const LETTER_CASE: readonly ScalarEntry[] = [
  {
    names: ['lower'],
    description: 'Converts to lower case.',
    example: ["lower('ÉTÉ')", 'été'],
    overloads: [direct([VARCHAR], VARCHAR, LOWER)],
  },
  {
    names: ['upper'],
    description: 'Converts to upper case.',
    example: ["upper('été')", 'ÉTÉ'],
    overloads: [direct([VARCHAR], VARCHAR, UPPER)],
  },
  {
    names: ['initcap'],
    description: 'Capitalises each word, and converts the rest to lower case.',
    example: ["initcap('new YORK')", 'New York'],
    overloads: [direct([VARCHAR], VARCHAR, operation('initcap', capitalised, TOTAL))],
  },
];
