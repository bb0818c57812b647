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

const smallLetters = () => caseTable(smallLetter, (text) => text.toLowerCase());

export const INITIALS_TABLE = { smallAt: WORDS_END / 8, capitals: WORDS_END / 8 + 16 };

const TABLES = {
  lower: smallLetters,
  upper: () => caseTable(capitalLetter, inCapitals),
  /** The characters of words, then where the small letters start, the capitals of letters alone, and the small letters. */
  initials() {
    const capitals = caseTable((each) => (/\p{L}/u.test(each) ? capitalLetter(each) : each), inCapitals);
    const small = smallLetters();
    const smallAt = INITIALS_TABLE.capitals + capitals.length;
    const table = new Uint8Array(smallAt + small.length);
    table.set(wordCharacters());
    new DataView(table.buffer).setInt32(INITIALS_TABLE.smallAt, smallAt, true);
    table.set(capitals, INITIALS_TABLE.capitals);
    table.set(small, smallAt);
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

/** Gives the first letter of each word its capital, and makes the others small. A capital such as `İ` stays as it is. */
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
    overloads: [direct([VARCHAR], VARCHAR, CAPITALISE)],
  },
];
