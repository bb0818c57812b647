import { call } from '../../expressions/build.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, TOTAL } from '../operation.ts';
import { caseTable, WORDS_END, wordCharacters } from './case-table.ts';

// Each character maps to one character, whatever stands beside it: `ß` has no capital, and `Σ` always becomes `σ`.

const smallLetter = (character: string): string => [...character.toLowerCase()][0];

function capitalLetter(character: string): string {
  const capital = character.toUpperCase();
  return capital.length === character.length ? capital : character;
}

const inCapitals = (text: string): string => text.toUpperCase();

const TABLES = {
  lower: () => caseTable(smallLetter, (text) => text.toLowerCase()),
  upper: () => caseTable(capitalLetter, inCapitals),
  /** The characters of words, and behind them the capitals of letters alone. */
  initials() {
    const capitals = caseTable((each) => (/\p{L}/u.test(each) ? capitalLetter(each) : each), inCapitals);
    const table = new Uint8Array(WORDS_END / 8 + capitals.length);
    table.set(wordCharacters());
    table.set(capitals, WORDS_END / 8);
    return table;
  },
};

const prepared: Partial<Record<keyof typeof TABLES, Preparation>> = {};

/** Each table is made when it is first needed. */
export const caseTableOf = (name: keyof typeof TABLES): Preparation =>
  (prepared[name] ??= { constants: TABLES[name]() });

const mapping = (name: string, table: keyof typeof TABLES) =>
  prebuiltOperation(
    { set: 'text', name, parameters: ['text'], result: 'text', prepare: () => caseTableOf(table) },
    TOTAL,
  );

export const LOWER = mapping('lower', 'lower');
export const UPPER = mapping('upper', 'upper');

/** Gives the first letter of each word its capital. */
export const CAPITALISE = mapping('capitalise', 'initials');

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
    overloads: [{ params: [VARCHAR], build: ([text]) => call(CAPITALISE, VARCHAR, call(LOWER, VARCHAR, text)) }],
  },
];
