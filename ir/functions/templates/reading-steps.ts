import { DAY_NAMES, MONTH_NAMES } from '../../types/time/calendar.ts';
import { isNumeric, isZoneField, type TemplateElement } from './date-template.ts';
import type { Part, Step } from './template-program.ts';

/** The kinds of step that read a text. Each takes no more than `read-date.ts` would, and declines where it is unsure. */
export const READING = {
  /** Up to `digits` digits, as a whole number, as decimals of a second, or as a year in the century from `base` on. */
  number: 0,
  fraction: 1,
  shortYear: 2,
  /** Up to `digits` letters, which are one of the `words`. The part is its position `% modulo + base`. */
  word: 3,
  /** The one of the `words`, byte for byte. */
  exact: 4,
  spaces: 5,
  /** With a `base`, it stops at a sign. */
  punctuation: 6,
  /** Up to `digits` characters of any kind. */
  any: 7,
  /** A sign and two digits. If `digits` is 4, two more may follow, and the whole may be `Z`. */
  offset: 8,
} as const;

const NUMBERS: Readonly<Record<string, Part>> = {
  ...{ YYYY: 'year', YY: 'year', MM: 'month', DD: 'day' },
  ...{ HH24: 'hour', HH12: 'hour', HH: 'hour', MI: 'minute', SS: 'second', MS: 'micro', US: 'micro' },
  TZM: 'zoneMinute',
};

const spellingsOf = (names: readonly string[]): string[] =>
  [...names.map((name) => name.slice(0, 3)), ...names].map((name) => name.toLowerCase());

function wordStep(key: string, width: number): Step | undefined {
  const word = { kind: READING.word, digits: width > 3 ? 16 : width };
  if (key.startsWith('MON')) return { ...word, part: 'month', words: spellingsOf(MONTH_NAMES), modulo: 12, base: 1 };
  if (key.startsWith('D')) return { ...word, part: 'dayOfWeek', words: spellingsOf(DAY_NAMES), modulo: 7 };
  return /^[AP]M$/.test(key) ? { ...word, part: 'half', words: ['am', 'pm'], modulo: 2 } : undefined;
}

function lenientStep(text: string, precedesZone: boolean): Step | undefined {
  if (/^[\p{L}\p{N}]/u.test(text)) return { kind: READING.any, digits: text.length };
  return precedesZone && /^[+-]$/.test(text) ? undefined : { kind: READING.punctuation, base: Number(precedesZone) };
}

function strictSteps(text: string): (Step | undefined)[] {
  return Array.from(text, (each) => {
    if (each === ' ') return { kind: READING.spaces };
    return /\s/.test(each) ? undefined : { kind: READING.exact, words: [each] };
  });
}

/** Nothing for a template with a zone's name, an ordinal, the day of the year, or two fields for one part. */
export function readingSteps(
  elements: readonly TemplateElement[],
  isStrict: boolean,
  earliestShortYear: number,
): Step[] | undefined {
  const steps = elements.flatMap((element, at): (Step | undefined)[] => {
    if (typeof element === 'string') {
      if (isStrict) return strictSteps(element);
      return [lenientStep(element, isZoneField(elements.find((later, nth) => nth > at && typeof later === 'object')))];
    }
    const { key, field, ordinal } = element;
    if (key === 'TZH') return [{ kind: READING.offset, part: 'zoneHour', digits: 2 }];
    // The second step reads nothing, and only claims its part.
    if (key === 'OF')
      return [
        { kind: READING.offset, part: 'zoneHour', digits: 4 },
        { kind: READING.any, part: 'zoneMinute' },
      ];
    if ('width' in field) return [wordStep(key, field.width)];
    const part = NUMBERS[key];
    const kind = part === 'micro' ? READING.fraction : key === 'YY' ? READING.shortYear : READING.number;
    const digits = isNumeric(elements.at(at + 1)) ? field.digits : 9;
    return [part && !ordinal ? { kind, part, digits, base: earliestShortYear } : undefined];
  });
  const parts = steps.flatMap((step) => step?.part ?? []);
  return steps.every((step) => step !== undefined) && new Set(parts).size === parts.length ? steps : undefined;
}
