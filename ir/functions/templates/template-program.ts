import type { Preparation } from '../../prebuilt/function.ts';

// A template as `codegen/prebuilt/templates` runs it: a header, a list of steps, and the words that these refer to.

/** What a date and a time are taken apart into, or put together from. */
export const PARTS = [
  'zero',
  'year',
  'month',
  'day',
  'hour',
  'minute',
  'second',
  'micro',
  'half',
  // Of an offset from UTC. The sign is 1 or -1.
  'zoneSign',
  'zoneHour',
  'zoneMinute',
  'dayOfYear',
  'dayOfWeek',
  'isoYear',
  'isoDayOfYear',
  'julianDay',
  'secondOfDay',
  // As days of the year, which are below 1 before its first such day.
  'latestSunday',
  'latestMonday',
  // These are only read.
  'isoWeek',
  'sundayWeek',
  'mondayWeek',
  'zoneSecond',
  // The address and the length of a name in the text.
  'zoneName',
  'zoneNameLength',
] as const;

export type Part = (typeof PARTS)[number];

/** Where a part lies in the site's working memory. */
export const placeOf = (part: Part): number => 4 * PARTS.indexOf(part);

/** `settings` are up to nine words whose meaning the code decides. */
export const PROGRAM = { stepsEnd: 0, settings: 4, steps: 40 } as const;

/** `words` is the offset of `wordCount` pairs: the offset of a word, and its length. */
export const STEP = {
  kind: 0,
  part: 4,
  add: 8,
  divide: 12,
  modulo: 16,
  base: 20,
  digits: 24,
  wordCount: 28,
  words: 32,
  size: 36,
} as const;

export interface Step {
  readonly kind?: number;
  readonly part?: Part;
  /** A part is written as `(part + add) / divide % modulo + base`. */
  readonly add?: number;
  readonly divide?: number;
  readonly modulo?: number;
  readonly base?: number;
  readonly digits?: number;
  readonly words?: readonly string[];
}

const encoder = new TextEncoder();

export function assemble(steps: readonly Step[], settings: readonly number[]): Preparation {
  const stepsEnd = PROGRAM.steps + steps.length * STEP.size;
  const lists = new Map<string, { offset: number; words: Uint8Array[] }>();
  let size = stepsEnd;
  const offsets = steps.map(({ words = [] }) => {
    const key = JSON.stringify(words);
    const list = lists.get(key) ?? { offset: size, words: words.map((word) => encoder.encode(word)) };
    if (!lists.has(key)) size += list.words.reduce((sum, { length }) => sum + 8 + length, 0);
    lists.set(key, list);
    return list.offset;
  });
  const bytes = new Uint8Array(size + 1);
  const view = new DataView(bytes.buffer);
  const write = (start: number, ...numbers: number[]) => {
    for (const [nth, number] of numbers.entries()) view.setInt32(start + 4 * nth, number, true);
  };
  write(0, stepsEnd, ...settings);
  for (const [nth, step] of steps.entries()) {
    const { kind = 0, part = 'zero', add = 0, divide = 1, modulo = 0, base = 0, digits = 0, words = [] } = step;
    const start = PROGRAM.steps + nth * STEP.size;
    write(start, kind, placeOf(part), add, divide, modulo, base, digits, words.length, offsets[nth]);
  }
  for (const { offset, words } of lists.values()) {
    let next = offset + 8 * words.length;
    for (const [nth, word] of words.entries()) {
      write(offset + 8 * nth, next, word.length);
      bytes.set(word, next);
      next += word.length;
    }
  }
  return { constants: bytes, scratchBytes: 4 * PARTS.length };
}
