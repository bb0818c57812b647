import { invalidArgument, SinterError } from '../../errors.ts';
import { checkPatternLength } from '../../long-text.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { DOUBLE, INTEGER, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';

/** Comparing every character of one text with every one of another cannot be cancelled, so it must stay short. */
export const MAX_CHARACTER_PAIRS = 25_000_000;

const tooManyPairs = (): SinterError =>
  new SinterError('LIMIT_EXCEEDED', `comparing two texts takes at most ${MAX_CHARACTER_PAIRS} pairs of characters`);

/** An operation on the code points of two texts. */
const comparing = (name: string, compare: (a: number[], b: number[], cutoff?: number) => number) =>
  operation(name, (first: string, second: string, cutoff?: number) => {
    const [a, b] = [first, second].map((text) => {
      checkPatternLength(text);
      return Array.from(text, (character) => character.codePointAt(0) ?? 0);
    });
    if (a.length * b.length > MAX_CHARACTER_PAIRS) throw tooManyPairs();
    return compare(a, b, cutoff);
  });

/** Lowrance and Wagner's algorithm. Two characters may change places even if others are inserted between them. */
function damerauLevenshtein(a: number[], b: number[]): number {
  /** For each character, the latest row that had it, and the distances of the row before that. */
  const latest = new Map<number, { row: number; before: Int32Array }>();
  let before = Int32Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = new Int32Array(b.length + 1).fill(i);
    let matched = 0;
    for (let j = 1; j <= b.length; j++) {
      const isSame = a[i - 1] === b[j - 1];
      const earlier = matched > 0 ? latest.get(b[j - 1]) : undefined;
      const swapped = earlier ? earlier.before[matched - 1] + i - earlier.row + j - matched - 1 : Infinity;
      row[j] = Math.min(before[j - 1] + Number(!isSame), before[j] + 1, row[j - 1] + 1, swapped);
      if (isSame) matched = j;
    }
    latest.set(a[i - 1], { row: i, before });
    before = row;
  }
  return before[b.length];
}

function hamming(a: number[], b: number[]): number {
  if (a.length !== b.length) throw invalidArgument('hamming needs texts of equal length');
  return a.filter((character, at) => character !== b[at]).length;
}

function jaccard(a: number[], b: number[]): number {
  const union = new Set([...a, ...b]).size;
  if (union === 0) throw invalidArgument('jaccard needs a text that is not empty');
  return (new Set(a).size + new Set(b).size - union) / union;
}

function jaro(a: number[], b: number[]): number {
  const reach = Math.max(0, (Math.max(a.length, b.length) >> 1) - 1);
  const isTaken = new Uint8Array(b.length);
  const common = a.filter((character, i) => {
    for (let j = Math.max(0, i - reach); j <= i + reach && j < b.length; j++) {
      if (!isTaken[j] && b[j] === character) return ++isTaken[j];
    }
    return false;
  });
  const { length } = common;
  const swaps =
    hamming(
      common,
      b.filter((_, j) => isTaken[j]),
    ) >> 1;
  return length && (length / a.length + length / b.length + (length - swaps) / length) / 3;
}

function jaroWinkler(a: number[], b: number[]): number {
  const similarity = jaro(a, b);
  let prefix = 0;
  while (prefix < Math.min(4, a.length) && a[prefix] === b[prefix]) prefix++;
  return similarity > 0.7 ? similarity + prefix * 0.1 * (1 - similarity) : similarity;
}

const TEXTS = [VARCHAR, VARCHAR];

const scoring = (name: string, score: typeof jaro) => [
  direct(
    [...TEXTS, DOUBLE],
    DOUBLE,
    comparing(name, (a, b, cutoff = 0) => {
      const similarity = score(a, b);
      return similarity < cutoff ? 0 : similarity;
    }),
    2,
  ),
];

export const LEVENSHTEIN = prebuiltOperation({
  set: 'digests',
  name: 'levenshtein',
  parameters: ['text', 'text'],
  result: 'i32',
  otherwise() {
    throw tooManyPairs();
  },
});

export const SIMILARITY: readonly ScalarEntry[] = [
  {
    names: ['levenshtein', 'editdist3'],
    description: 'How many characters must be inserted, deleted or replaced to turn one text into the other.',
    example: ["levenshtein('sinter', 'winters')", '2'],
    overloads: [direct(TEXTS, INTEGER, LEVENSHTEIN)],
  },
  {
    names: ['damerau_levenshtein'],
    description: 'As `levenshtein`, but swapping two neighbours is one step too.',
    example: ["damerau_levenshtein('sinter', 'sniter')", '1'],
    overloads: [direct(TEXTS, INTEGER, comparing('damerau_levenshtein', damerauLevenshtein))],
  },
  {
    names: ['hamming', 'mismatches'],
    description: 'In how many places two texts of equal length differ.',
    example: ["hamming('sinter', 'winner')", '2'],
    overloads: [direct(TEXTS, INTEGER, comparing('hamming', hamming))],
  },
  {
    names: ['jaccard'],
    description: 'The share of their different characters that two texts have in common.',
    example: ["jaccard('abc', 'bcd')", '0.5'],
    overloads: [direct(TEXTS, DOUBLE, comparing('jaccard', jaccard))],
  },
  {
    names: ['jaro_similarity'],
    description: "Jaro's similarity, from 0 to 1. Optional: a score below which it is 0.",
    example: ["round(jaro_similarity('martha', 'marhta'), 3)", '0.944'],
    overloads: scoring('jaro', jaro),
  },
  {
    names: ['jaro_winkler_similarity'],
    description: 'As `jaro_similarity`, but a common start counts for more.',
    example: ["round(jaro_winkler_similarity('martha', 'marhta'), 3)", '0.961'],
    overloads: scoring('jaro_winkler', jaroWinkler),
  },
];
