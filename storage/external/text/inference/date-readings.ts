import { SinterError } from '../../../../ir/errors.ts';
import { DATE, type SqlType, TIMESTAMP, TIMESTAMPTZ } from '../../../../ir/types.ts';
import { quickDates } from '../quick-parser.ts';
import { castOf, castReading, type FormatHint, type Reading } from './reading.ts';

const CLOCK = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?`;
const ZONE = String.raw` ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)`;

/** What may follow the date in each type, narrowest first. */
const ENDINGS = new Map([
  [DATE, ''],
  [TIMESTAMP, `(?:(?:t|,? +)(?<clock>${CLOCK}))?`],
  [TIMESTAMPTZ, `(?:(?:t|,? +)(?<clock>${CLOCK}(?:${ZONE})?))?`],
]);

export const TIME_TEXT = /^\d\d?:\d\d(?::\d\d(?:\.\d{1,6})?)?(?: ?[ap]m)?$/i;

/** The spellings that a cast reads, because each has one meaning. */
const CLEAR_DATE = String.raw`(?:\d{4}[-/.]\d\d?[-/.]\d\d?|[a-z]{3,9}[ -]\d\d?(?:, ?|[ -])\d{4}|\d\d?[ -][a-z]{3,9}[ -]\d{4})`;

const FIELDS: readonly (readonly [RegExp, string])[] = [
  [/^(%-?Y|YYYY)/, String.raw`(?<year>\d{4})`],
  [/^(%-?y|YY)/, String.raw`(?<year>\d\d?)`],
  [/^(%[bBh]|MONTH|MON|Month|Mon)/, '(?<month>[a-z]{3,9})'],
  [/^(%[-#]?m|MM)/, String.raw`(?<month>\d\d?)`],
  [/^(%[-#]?[de]|DD)/, String.raw`(?<day>\d\d?)`],
  [/^%-?j/, String.raw`(?<ordinal>\d{1,3})`],
  [/^(%[-#]?[HIkl]|HH24|HH12|HH)/, String.raw`(?<hour>\d\d?)`],
  [/^(%[-#]?M|MI)/, String.raw`(?<minute>\d\d?)`],
  [/^(%[-#]?S|SS)/, String.raw`(?<second>\d\d?)`],
  [/^(%[fgnL]|US|MS)/, String.raw`(?<fraction>\d+)`],
  [/^(%[pP]|AM|PM)/, '(?<half>[ap]m)'],
  [/^(%:?z|%Z)/, `(?<zone>${ZONE})`],
  [/^%[aA]/, '[a-z]{3,9}'],
  [/^%%/, '%'],
  [/^FM/, ''],
  [/^[-/.]/, '[-/.]'],
  // Programs pad with spaces, and some put a narrow one before AM.
  [/^\s+/, String.raw`\s+`],
];

/** The fields of strptime that stand for several. */
const COMPOSITES: Readonly<Record<string, string>> = {
  '%F': '%Y-%m-%d',
  '%D': '%m/%d/%y',
  '%T': '%H:%M:%S',
  '%R': '%H:%M',
  '%r': '%I:%M:%S %p',
  '%x': '%Y-%m-%d',
  '%X': '%H:%M:%S',
  '%c': '%Y-%m-%d %H:%M:%S',
};

/** The regular expression for a format such as `%d/%m/%Y` or `DD/MM/YYYY`. */
function patternOf(format: string): string {
  let pattern = '';
  for (let rest = format.replace(/%./g, (field) => COMPOSITES[field] ?? field); rest !== ''; ) {
    const field = FIELDS.find(([spelling]) => spelling.test(rest));
    if (!field && rest[0] === '%') throw invalidFormat(format, `the unknown field ${/%-?.?/.exec(rest)}`);
    pattern += field?.[1] ?? rest[0].replace(/[\\^$*+?()[\]{}|]/, '\\$&');
    rest = field ? rest.replace(field[0], '') : rest.slice(1);
  }
  const groups = pattern.match(/(?<=\(\?<)\w+/g) ?? [];
  if (new Set(groups).size < groups.length) throw invalidFormat(format, 'a field twice');
  if (!pattern.includes('<year>')) throw invalidFormat(format, "no year; write one such as '%d/%m/%Y'");
  return pattern;
}

const invalidFormat = (format: string, fault: string): SinterError =>
  new SinterError('INVALID_ARGUMENT', `the date format "${format}" has ${fault}`);

/** Puts the fields in the order that a cast reads. Years of two digits run from 1969 to 2068, as in POSIX. */
function isoText(fields: Readonly<Record<string, string | undefined>>): string {
  const { year = '', month = 1, day = 1, hour, minute = 0, second = 0, fraction = 0, half = '', zone = '' } = fields;
  const century = year.length > 2 ? '' : Number(year) < 69 ? '20' : '19';
  const clock = hour === undefined ? (fields.clock ?? '') : `${hour}:${minute}:${second}.${fraction}${half} ${zone}`;
  const fullYear = century + year.padStart(2, '0');
  if (fields.ordinal === undefined) return `${fullYear}-${month}-${day} ${clock}`;
  const date = new Date(Date.UTC(Number(fullYear), 0, Number(fields.ordinal))).toISOString().slice(0, 10);
  return date.startsWith(fullYear) ? `${date} ${clock}` : '';
}

const endingOf = ({ kind }: SqlType): string => [...ENDINGS].find(([type]) => type.kind === kind)?.[1] ?? '';

function formatReading(type: SqlType, format: string, convention?: FormatHint): Reading {
  const shape = new RegExp(`^${patternOf(format)}${endingOf(type)}$`, 'i');
  return {
    type,
    convention,
    read(text) {
      const fields = shape.exec(text.trim())?.groups;
      return fields && castOf(type, isoText(fields));
    },
  };
}

const clearReading = (type: SqlType, shape?: RegExp): Reading => ({
  ...castReading(type, shape),
  quick: quickDates(type),
});

const eitherOrder = (type: SqlType): Reading[] =>
  ['%d/%m/%Y', '%m/%d/%Y'].map((value) => formatReading(type, value, { option: 'dateformat', value }));

/** The types that hold all of a format's fields. */
function typesFor(format: string): SqlType[] {
  const pattern = patternOf(format);
  return [...ENDINGS.keys()].slice(pattern.includes('<zone>') ? 2 : Number(pattern.includes('<hour>')));
}

/** The readings of dates and timestamps of an unknown type. Given formats take the place of the two orders. */
export function guessedDates(formats: readonly string[], isOnlyIso: boolean): Reading[] {
  const types = [...ENDINGS.keys()];
  const date = isOnlyIso ? String.raw`\d{4}-\d\d-\d\d` : CLEAR_DATE;
  return [
    ...formats.flatMap((format) => typesFor(format).map((type) => formatReading(type, format))),
    ...types.map((type) => clearReading(type, new RegExp(`^${date}${endingOf(type)}$`, 'i'))),
    ...(formats.length > 0 || isOnlyIso ? [] : types.flatMap(eitherOrder)),
  ];
}

/** The readings of dates or timestamps of a given type. */
export function declaredDates(type: SqlType, formats: readonly string[]): Reading[] {
  if (formats.length === 0) return [clearReading(type), ...eitherOrder(type)];
  return [...formats.map((format) => formatReading(type, format)), clearReading(type)];
}
