import { SinterError } from '../../errors.ts';
import { DAY_NAMES, MONTH_NAMES } from '../../types/time/calendar.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../types/time/clock.ts';
import { latestOf } from '../operation.ts';
import { QUOTED, unquoted } from './quoted-text.ts';
import type { Part, Step } from './template-program.ts';

/** What a field of a template stands for: a number that follows from one part of the time, or the word that this picks. */
export type TemplateField = Step &
  ({ readonly digits: number } | { readonly width: number; readonly words: readonly string[] });

const number = (digits: number, part: Part, formula: Step = {}): TemplateField => ({ ...formula, part, digits });
const word = (width: number, words: readonly string[], formula: Step = {}): TemplateField => ({
  ...formula,
  width,
  words,
});

/** Counts the periods of some length, both from 1. */
const periods = (length: number): Step => ({ add: length - 1, divide: length });
/** Counts from 1, and takes 0 for the last. */
const cycle = (length: number): Step => ({ add: length - 1, modulo: length, base: 1 });

const shortened = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));

const hourOfHalfDay = number(2, 'hour', cycle(12));
const meridiem = word(2, ['am', 'pm'], { part: 'hour', divide: 12 });

const FRACTIONS = Object.fromEntries(
  [1, 2, 3, 4, 5, 6].map((digits) => [`FF${digits}`, number(digits, 'micro', { divide: 10 ** (6 - digits) })]),
);

/** A key stands before any other that is its prefix. */
const FIELDS: Readonly<Record<string, TemplateField>> = {
  'Y,YYY': number(4, 'year'),
  YYYY: number(4, 'year'),
  YYY: number(3, 'year', { modulo: 1000 }),
  YY: number(2, 'year', { modulo: 100 }),
  Y: number(1, 'year', { modulo: 10 }),
  IYYY: number(4, 'isoYear'),
  IYY: number(3, 'isoYear', { modulo: 1000 }),
  IY: number(2, 'isoYear', { modulo: 100 }),
  IW: number(2, 'isoDayOfYear', periods(7)),
  CC: number(2, 'year', periods(100)),
  Q: number(1, 'month', periods(3)),
  MONTH: word(9, MONTH_NAMES, { part: 'month', add: -1 }),
  MON: word(3, shortened(MONTH_NAMES), { part: 'month', add: -1 }),
  MM: number(2, 'month'),
  RM: word(4, 'I II III IV V VI VII VIII IX X XI XII'.split(' '), { part: 'month', add: -1 }),
  WW: number(2, 'dayOfYear', periods(7)),
  W: number(1, 'day', periods(7)),
  DAY: word(9, DAY_NAMES, { part: 'dayOfWeek' }),
  DY: word(3, shortened(DAY_NAMES), { part: 'dayOfWeek' }),
  DDD: number(3, 'dayOfYear'),
  DD: number(2, 'day'),
  D: number(1, 'dayOfWeek', { add: 1 }),
  ID: number(1, 'dayOfWeek', cycle(7)),
  J: number(1, 'julianDay'),
  HH24: number(2, 'hour'),
  HH12: hourOfHalfDay,
  HH: hourOfHalfDay,
  MI: number(2, 'minute'),
  SSSSS: number(1, 'secondOfDay'),
  SSSS: number(1, 'secondOfDay'),
  SS: number(2, 'second'),
  MS: number(3, 'micro', { divide: 1000 }),
  US: number(6, 'micro'),
  ...FRACTIONS,
  AM: meridiem,
  PM: meridiem,
  TZH: word(0, ['+00']),
  TZM: number(2, 'zero'),
  TZ: word(0, ['UTC']),
  OF: word(0, ['+00']),
};

/** PostgreSQL's other fields, which would otherwise pass for plain text or for a shorter field. */
const REFUSED = 'IDDD|I(?![YWD])|BC|AD|[AP]\\.M\\.|B\\.C\\.|A\\.D\\.|FX|TM';

const FIELD = `(FM)?(?:(${REFUSED})|(${Object.keys(FIELDS).join('|')})(?:(TH)|SP)?)`;

/** Before anything but a field, FM has no effect. */
const ELEMENT = new RegExp(`${FIELD}|FM$|(?:FM)?(?:(${QUOTED})|(.))`, 'gis');

/** A field with its spelling and modifiers, or text that stands for itself. */
export type TemplateElement =
  | string
  | {
      readonly key: string;
      readonly field: TemplateField;
      readonly spelling: string;
      readonly trimmed: boolean;
      readonly ordinal?: string;
    };

/** The microseconds for which each field of the clock keeps its value, at the least. Any other lasts a day. */
const CLOCK_STEPS: Readonly<Record<string, number>> = {
  ...{ HH24: HOUR, HH12: HOUR, HH: HOUR, AM: HOUR, PM: HOUR },
  ...{ MI: MINUTE, SSSSS: SECOND, SSSS: SECOND, SS: SECOND, MS: 1, US: 1, '%n': 1 },
  ...Object.fromEntries(Object.keys(FRACTIONS).map((key) => [key, 1])),
};

export type TemplateSplitter = (template: string) => readonly TemplateElement[];

export const isNumeric = (element: TemplateElement | undefined): boolean =>
  typeof element === 'object' && !('width' in element.field);

export const isZoneField = (element: TemplateElement | undefined): boolean =>
  typeof element === 'object' && ['TZH', 'TZ', 'OF'].includes(element.key);

/** The length of the periods of time, counted from midnight, within which a template gives one text. */
export const finestStep = (elements: readonly TemplateElement[]): number =>
  elements.reduce(
    (step, element) => (typeof element === 'string' ? step : Math.min(step, CLOCK_STEPS[element.key] ?? DAY)),
    DAY,
  );

/** Splits a template of `to_char`, `to_date` or `to_timestamp`. */
export const parseDateTemplate = latestOf((template): TemplateElement[] =>
  [...template.matchAll(ELEMENT)].map(([, trim, refused, spelling, ordinal, quoted = '', character]) => {
    if (refused) {
      throw new SinterError(
        'UNSUPPORTED',
        `the template field ${refused} is not supported; put plain text in double quotes`,
      );
    }
    if (!spelling) return character ?? unquoted(quoted);
    const key = spelling.toUpperCase();
    return { key, field: FIELDS[key], spelling, trimmed: trim !== undefined, ordinal };
  }),
);

/** The codes of C's `strftime`, as templates. */
const PERCENT_CODES: Readonly<Record<string, string>> = {
  Y: 'YYYY',
  y: 'YY',
  m: 'MM',
  b: 'Mon',
  B: 'FMMonth',
  d: 'DD',
  j: 'DDD',
  a: 'Dy',
  A: 'FMDay',
  G: 'IYYY',
  V: 'IW',
  u: 'ID',
  H: 'HH24',
  I: 'HH12',
  M: 'MI',
  S: 'SS',
  g: 'MS',
  f: 'US',
  p: 'AM',
  z: 'OF',
  Z: 'TZ',
  h: 'Mon',
  c: 'YYYY-MM-DD HH24:MI:SS',
  x: 'YYYY-MM-DD',
  X: 'HH24:MI:SS',
  R: 'HH24:MI',
  F: 'YYYY-MM-DD',
  T: 'HH24:MI:SS',
  '%': '%',
};

/** The codes that no template has a field for. */
const PERCENT_FIELDS: Readonly<Record<string, TemplateField>> = {
  w: number(1, 'dayOfWeek'),
  U: number(2, 'latestSunday', periods(7)),
  W: number(2, 'latestMonday', periods(7)),
  n: number(9, 'micro'),
};

/** Splits a format of `strftime` or `strptime`. A minus, as in `%-d`, drops the padding. */
export const parsePercentFormat = latestOf((format): TemplateElement[] =>
  [...format.matchAll(/%(-?)(.?)|./gsu)].flatMap(([text, unpadded, code]): TemplateElement | TemplateElement[] => {
    if (code === undefined) return text;
    const field = PERCENT_FIELDS[code];
    if (field) return { key: `%${code}`, field, spelling: text, trimmed: unpadded !== '' };
    const template = PERCENT_CODES[code];
    if (!template) throw new SinterError('UNSUPPORTED', `the format code ${text} is not supported`);
    return parseDateTemplate(unpadded && !template.startsWith('FM') ? `FM${template}` : template);
  }),
);
