import { refuseLongText } from '../../long-text.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { TOTAL } from '../operation.ts';
import { PAGE_BITS, PAGE_SIZE, pagesIn } from './case-table.ts';

/** The blocks in which Unicode has marks, or characters that come apart. Hangul's syllables come together again. */
const ACCENTED_BLOCKS = [
  [0xc0, 0x3100],
  [0xa640, 0xac00],
  [0xf900, 0x12000],
  [0x13400, 0x13480],
  [0x16100, 0x17000],
  [0x1bc80, 0x1f000],
  [0x2f800, 0x2fa40],
  [0xe0100, 0xe0200],
];

/** No later character changes. */
export const ACCENTED_END = 0xe0200;

/**
 * For each page of characters, 16 bits that number its differences. These are what to add to each character, in 32 bits,
 * which makes 0 of a mark. The first page of them is all zeros.
 */
export const ACCENT_TABLE = { pages: 0, differences: (2 * ACCENTED_END) >> PAGE_BITS };

const withoutMarks = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '');

/** It is made from the host's own Unicode data. */
function accentTable(): Uint8Array {
  const pages = pagesIn(ACCENTED_BLOCKS, (character) => withoutMarks(character).normalize(), withoutMarks);
  const { buffer } = new Uint8Array(ACCENT_TABLE.differences + 4 * PAGE_SIZE * (pages.length + 1));
  const [numbers, all] = [new Uint16Array(buffer), new Int32Array(buffer, ACCENT_TABLE.differences)];
  for (const [nth, { first, differences }] of pages.entries()) {
    numbers[first >> PAGE_BITS] = nth + 1;
    all.set(differences, (nth + 1) * PAGE_SIZE);
  }
  return new Uint8Array(buffer);
}

let table: Preparation | undefined;

export const STRIP_ACCENTS = prebuiltOperation(
  {
    set: 'text',
    name: 'strip_accents',
    parameters: ['text'],
    result: 'text',
    prepare: () => (table ??= { constants: accentTable() }),
    otherwise: refuseLongText,
  },
  TOTAL,
);
