import { VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';

// Each character maps to one character, whatever stands beside it: `ß` has no capital, and `Σ` always becomes `σ`.

const ASCII = /^[ -~]*$/;

function lowerCase(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  return text.replace(/./gsu, (character) => [...character.toLowerCase()][0]);
}

function upperCase(text: string): string {
  if (ASCII.test(text)) return text.toUpperCase();
  return text.replace(/./gsu, (character) => {
    const capital = character.toUpperCase();
    return capital.length === character.length ? capital : character;
  });
}

const capitalised = (text: string): string => lowerCase(text).replace(/(?<![\p{L}\p{N}])\p{L}/gu, upperCase);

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
