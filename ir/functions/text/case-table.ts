import { textOfSpans } from '../../characters.ts';

// A mapping of characters, as `codegen/prebuilt/text/letter-case.ts` reads it. It is made from the host's own Unicode data.

/** The blocks in which Unicode has letters with cases. */
const CASED_BLOCKS = [
  [0x0, 0x5c0],
  [0x1080, 0x1400],
  [0x1c80, 0x2200],
  [0x2480, 0x2500],
  [0x2c00, 0x2d40],
  [0xa640, 0xabc0],
  [0xff00, 0xff80],
  [0x10400, 0x10dc0],
  [0x11880, 0x11900],
  [0x16e40, 0x16f00],
  [0x1e900, 0x1e980],
];

/** No later character has a case. */
export const CASED_END = 0x20000;

/** No later character is a letter or a digit. */
export const WORDS_END = 0x40000;

export const PAGE_BITS = 6;
export const PAGE_SIZE = 2 ** PAGE_BITS;

export const CASE_TABLE = {
  /** For each first byte from 0xC0 on, a bit for each eight second bytes: whether a character that starts so may change. */
  filter: 0,
  /** For each character of two bytes, the two that it becomes, or 0 if it becomes more or fewer. */
  pairs: 64,
  /** For each page of characters, a byte that numbers its differences. */
  pages: 64 + 2 * 0x800,
  /** What to add to each character of a page, in 32 bits. The first page is all zeros. */
  differences: 64 + 2 * 0x800 + CASED_END / PAGE_SIZE,
};

const encoder = new TextEncoder();

const pairOf = (point: number): number => 0x80c0 | (point >> 6) | ((point & 0x3f) << 8);

type Mapping = (text: string) => string;

/** The pages of some blocks, but for those that `mapAll` leaves as they are. `map` takes a character to one, or to none. */
export function pagesIn(blocks: readonly number[][], map: Mapping, mapAll: Mapping) {
  const pages: { first: number; differences: number[] }[] = [];
  for (const [start, end] of blocks) {
    for (let first = start; first < end; first += PAGE_SIZE) {
      const text = textOfSpans([[first, first + PAGE_SIZE]]);
      if (mapAll(text) === text) continue;
      pages.push({ first, differences: Array.from(text, (each, at) => (map(each).codePointAt(0) ?? 0) - first - at) });
    }
  }
  return pages;
}

export function caseTable(map: Mapping, mapAll: Mapping): Uint8Array {
  const pages = pagesIn(CASED_BLOCKS, map, mapAll);
  const table = new Uint8Array(CASE_TABLE.differences + 4 * PAGE_SIZE * (pages.length + 1));
  const pairs = new Uint16Array(table.buffer, CASE_TABLE.pairs, 0x800);
  for (let point = 0x80; point < 0x800; point++) pairs[point] = pairOf(point);
  const utf8 = new Uint8Array(4);
  for (const [nth, { first, differences }] of pages.entries()) {
    table[CASE_TABLE.pages + first / PAGE_SIZE] = nth + 1;
    new Int32Array(table.buffer, CASE_TABLE.differences).set(differences, (nth + 1) * PAGE_SIZE);
    if (first < 0x80) continue;
    encoder.encodeInto(String.fromCodePoint(first), utf8);
    for (let at = 0; at < PAGE_SIZE; at++) {
      if (differences[at] === 0) continue;
      const [point, mapped] = [first + at, first + at + differences[at]];
      table[CASE_TABLE.filter + utf8[0] - 0xc0] |= 1 << (((point < 0x800 ? at : utf8[1]) >> 3) & 7);
      if (point < 0x800) pairs[point] = mapped >= 0x80 && mapped < 0x800 ? pairOf(mapped) : 0;
    }
  }
  return table;
}

/** A bit for each character, which is set for letters and digits. */
export function wordCharacters(): Uint8Array {
  const bits = new Uint8Array(WORDS_END / 8);
  for (let first = 0; first < WORDS_END; first += 0x800) {
    if (first === 0xd800) continue;
    const width = first < 0x10000 ? 1 : 2;
    const text = textOfSpans([[first, first + 0x800]]);
    for (const { index, 0: run } of text.matchAll(/[\p{L}\p{N}]+/gu)) {
      const end = first + (index + run.length) / width;
      for (let point = first + index / width; point < end; point++) bits[point >> 3] |= 1 << (point & 7);
    }
  }
  return bits;
}
