import { SinterError } from '../../errors.ts';
import {
  DAY_NAMES,
  dayOf,
  dayOfWeek,
  dayOfYear,
  isoWeekOf,
  isoYearOf,
  MONTH_NAMES,
  monthOf,
  yearOf,
} from '../../types/time/calendar.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../types/time/clock.ts';
import { latestOf } from '../operation.ts';
import { QUOTED, unquoted } from './quoted-text.ts';

/** What a field of a template stands for, given a day and the microseconds since its midnight. */
export type TemplateField =
  | { readonly digits: number; number(days: number, time: number): number }
  | { readonly width: number; word(days: number, time: number): string };

const number = (digits: number, compute: (days: number, time: number) => number): TemplateField => ({
  digits,
  number: compute,
});
const word = (width: number, compute: (days: number, time: number) => string): TemplateField => ({
  width,
  word: compute,
});

const hourOfHalfDay = number(2, (_, time) => Math.floor(time / HOUR) % 12 || 12);
const meridiem = word(2, (_, time) => (time % (24 * HOUR) < 12 * HOUR ? 'am' : 'pm'));

/** A key stands before any other that is its prefix. */
const FIELDS: Readonly<Record<string, TemplateField>> = {
  YYYY: number(4, yearOf),
  YYY: number(3, (days) => yearOf(days) % 1000),
  YY: number(2, (days) => yearOf(days) % 100),
  Y: number(1, (days) => yearOf(days) % 10),
  IYYY: number(4, isoYearOf),
  IW: number(2, isoWeekOf),
  CC: number(2, (days) => Math.ceil(yearOf(days) / 100)),
  Q: number(1, (days) => Math.ceil(monthOf(days) / 3)),
  MONTH: word(9, (days) => MONTH_NAMES[monthOf(days) - 1]),
  MON: word(3, (days) => MONTH_NAMES[monthOf(days) - 1].slice(0, 3)),
  MM: number(2, monthOf),
  WW: number(2, (days) => Math.ceil(dayOfYear(days) / 7)),
  W: number(1, (days) => Math.ceil(dayOf(days) / 7)),
  DAY: word(9, (days) => DAY_NAMES[dayOfWeek(days)]),
  DY: word(3, (days) => DAY_NAMES[dayOfWeek(days)].slice(0, 3)),
  DDD: number(3, dayOfYear),
  DD: number(2, dayOf),
  D: number(1, (days) => dayOfWeek(days) + 1),
  ID: number(1, (days) => dayOfWeek(days) || 7),
  J: number(1, (days) => days + 2_440_588),
  HH24: number(2, (_, time) => Math.floor(time / HOUR)),
  HH12: hourOfHalfDay,
  HH: hourOfHalfDay,
  MI: number(2, (_, time) => Math.floor((time % HOUR) / MINUTE)),
  SSSS: number(1, (_, time) => Math.floor(time / SECOND)),
  SS: number(2, (_, time) => Math.floor((time % MINUTE) / SECOND)),
  MS: number(3, (_, time) => Math.floor((time % SECOND) / 1000)),
  US: number(6, (_, time) => time % SECOND),
  AM: meridiem,
  PM: meridiem,
  TZH: word(0, () => '+00'),
  TZM: number(2, () => 0),
  TZ: word(0, () => 'UTC'),
  OF: word(0, () => '+00'),
};

/** PostgreSQL's other fields, which would otherwise pass for plain text or for a shorter field. */
const REFUSED = 'Y,YYY|IDDD|IYY(?!Y)|IY(?!Y)|I(?![YWD])|SSSSS|FF[1-6]|RM|BC|AD|[AP]\\.M\\.|B\\.C\\.|A\\.D\\.|FX|TM';

const FIELD = `(FM)?(?:(${REFUSED})|(${Object.keys(FIELDS).join('|')})(?:(TH)|SP)?)`;

const ELEMENT = new RegExp(`${QUOTED}|${FIELD}|(.)`, 'gis');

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
  ...{ MI: MINUTE, SSSS: SECOND, SS: SECOND, MS: 1, US: 1 },
};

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
  [...template.matchAll(ELEMENT)].map(([text, trim, refused, spelling, ordinal, character]) => {
    if (refused) {
      throw new SinterError(
        'UNSUPPORTED',
        `the template field ${refused} is not supported; put plain text in double quotes`,
      );
    }
    if (!spelling) return character ?? unquoted(text);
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
  F: 'YYYY-MM-DD',
  T: 'HH24:MI:SS',
  '%': '%',
};

/** Splits a format of `strftime` or `strptime`. A minus, as in `%-d`, drops the padding. */
export const parsePercentFormat = latestOf((format): TemplateElement[] =>
  [...format.matchAll(/%(-?)(.?)|./gsu)].flatMap(([text, unpadded, code]) => {
    if (code === undefined) return text;
    const template = PERCENT_CODES[code];
    if (!template) throw new SinterError('UNSUPPORTED', `the format code ${text} is not supported`);
    return parseDateTemplate(unpadded && !template.startsWith('FM') ? `FM${template}` : template);
  }),
);
