import { countCharacters } from '../../characters.ts';
import { SinterError } from '../../errors.ts';
import { DAY_NAMES, MONTH_NAMES } from '../../types/time/calendar.ts';
import { isNumeric, isZoneField, type TemplateElement } from './date-template.ts';
import type { Part, Step } from './template-program.ts';

/** The kinds of step that read a text. Those for a field first pass over spaces. */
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
  /** Any run of ASCII but letters and digits. With a `base`, it stops at a sign. */
  punctuation: 6,
  /** Up to `digits` characters of any kind. */
  any: 7,
  /** A sign, if there is one. */
  sign: 8,
  /** The two letters of an ordinal. */
  suffix: 9,
  /** A zone, in one of the spellings up to `base`. */
  zone: 10,
  /** A field that cannot be read. That is an error only if the text gets so far. */
  unsupported: 11,
} as const;

/** Each takes in those before it: `+05`, then `+05:30` and `Z`, then `Europe/Paris`. */
export const ZONE_SPELLING = { TZH: 0, OF: 1, TZ: 2 } as const;

const NUMBERS: Readonly<Record<string, Part>> = {
  ...{ YYYY: 'year', YY: 'year', MM: 'month', DD: 'day', DDD: 'dayOfYear' },
  ...{ IYYY: 'isoYear', IW: 'isoWeek', '%U': 'sundayWeek', '%W': 'mondayWeek', ID: 'dayOfWeek', '%w': 'dayOfWeek' },
  ...{ HH24: 'hour', HH12: 'hour', HH: 'hour', MI: 'minute', SS: 'second', MS: 'micro', US: 'micro', '%n': 'micro' },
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

/** Any run of punctuation matches any other, but the sign of an offset is no punctuation. */
function lenientStep(text: string, precedesZone: boolean): Step {
  if (/^[\p{L}\p{N}]/u.test(text)) return { kind: READING.any, digits: countCharacters(text) };
  if (precedesZone && /^[+-]$/.test(text)) return { kind: READING.sign };
  return { kind: READING.punctuation, base: Number(precedesZone) };
}

/** White space stands for any, and other text only for itself. */
const strictSteps = (text: string): Step[] =>
  Array.from(text, (each) => (/\s/.test(each) ? { kind: READING.spaces } : { kind: READING.exact, words: [each] }));

/** The program that reads by a template. A number has its full width only where another follows it directly. */
export function readingSteps(
  elements: readonly TemplateElement[],
  isStrict: boolean,
  earliestShortYear: number,
): Step[] {
  return elements.flatMap((element, at): Step | Step[] => {
    if (typeof element === 'string') {
      if (isStrict) return strictSteps(element);
      return lenientStep(element, isZoneField(elements.find((later, nth) => nth > at && typeof later === 'object')));
    }
    const { key, field, ordinal } = element;
    if (key === 'TZH' || key === 'OF' || key === 'TZ') return { kind: READING.zone, base: ZONE_SPELLING[key] };
    const word = 'width' in field && wordStep(key, field.width);
    if (word) return word;
    const part = NUMBERS[key];
    if (!part) return { kind: READING.unsupported };
    const kind = part === 'micro' ? READING.fraction : key === 'YY' ? READING.shortYear : READING.number;
    const digits = isNumeric(elements.at(at + 1)) ? field.digits : 9;
    return [{ kind, part, digits, base: earliestShortYear }, ...(ordinal ? [{ kind: READING.suffix }] : [])];
  });
}

/** The error for a text that has got as far as a field that cannot be read. */
export function unsupportedField(elements: readonly TemplateElement[]): SinterError {
  const fields = elements.filter((element) => typeof element === 'object');
  const first = fields.find((field) => readingSteps([field], false, 0)[0].kind === READING.unsupported);
  return new SinterError('UNSUPPORTED', `reading the template field ${first?.key} is not supported`);
}
