import { expected, SinterError } from '../../errors.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { monthNamed } from '../../types/forms/datetime.ts';
import { excerpt } from '../../types/invalid.ts';
import { dayOfWeek, yearOf } from '../../types/time/calendar.ts';
import { instantOf } from '../../types/time/clock.ts';
import { instantIn, parseOffset, type Zone, zoneNamed } from '../../types/time/zones.ts';
import { checkedInstant, latestOf } from '../operation.ts';
import { makeDate, makeTime } from '../scalar/date-construction.ts';
import { orNull } from '../scalar/failures.ts';
import { verbatim } from '../scalar/regex-syntax.ts';
import {
  isNumeric,
  isZoneField,
  parseDateTemplate,
  parsePercentFormat,
  type TemplateElement,
} from './date-template.ts';
import { readingSteps } from './reading-steps.ts';
import { assemble } from './template-program.ts';

const READABLE = new Set('YYYY YY MONTH MON MM DAY DY DDD DD HH24 HH12 HH MI SS MS US AM PM TZH TZM TZ OF'.split(' '));
for (const key of ['IYYY', 'IW', 'ID', '%w', '%U', '%W', '%n']) READABLE.add(key);

const OFFSET = '[+-]?\\d\\d?(?::?\\d\\d(?::\\d\\d)?)?';

const ZONE_PATTERNS: Readonly<Record<string, RegExp>> = {
  TZH: /^\s*([+-]?\d\d?)/,
  OF: new RegExp(`^\\s*(${OFFSET}|Z)`),
  TZ: new RegExp(`^\\s*(${OFFSET}|[a-z]+(?:/[\\w/+-]+|\\d[a-z]{3}|${OFFSET})?)`, 'i'),
};

/** Any run of punctuation matches any other. A number has its full width only where another follows it directly. */
function patternFor(elements: readonly TemplateElement[], at: number): RegExp {
  const [element, next] = [elements[at], elements.at(at + 1)];
  if (typeof element === 'string') {
    if (/^[\p{L}\p{N}]/u.test(element)) return new RegExp(`^.{0,${element.length}}`, 's');
    if (!isZoneField(elements.find((later, i) => i > at && typeof later === 'object'))) return /^[^\p{L}\p{N}]*/u;
    // The sign of an offset is no punctuation.
    return /^[+-]$/.test(element) ? /^[+-]?/ : /^[^\p{L}\p{N}+-]*/u;
  }
  const { key, field, ordinal } = element;
  if (!READABLE.has(key)) throw new SinterError('UNSUPPORTED', `reading the template field ${key} is not supported`);
  if (isZoneField(element)) return ZONE_PATTERNS[key];
  if ('width' in field)
    return field.width === 2 ? /^\s*([ap]m)/i : field.width === 3 ? /^\s*([a-z]{3})/i : /^\s*([a-z]+)/i;
  return new RegExp(`^\\s*(\\d{1,${isNumeric(next) ? field.digits : 9}})${ordinal ? '[a-z]{2}' : ''}`, 'i');
}

/** In a format of `strptime`, a space stands for any white space, and other text only for itself. */
const exactly = (text: string): RegExp =>
  new RegExp(`^${text.replace(/./gsu, (each) => (each === ' ' ? '\\s*' : verbatim(each)))}`, 'u');

/** How `to_timestamp` and `strptime` differ. */
interface Manner {
  readonly split: (template: string) => readonly TemplateElement[];
  /** Otherwise the text may end before the template does, go on after it, or have other punctuation. */
  readonly isStrict: boolean;
  readonly defaultYear: number;
  /** The first of the hundred years that two digits can mean. */
  readonly earliestShortYear: number;
  /** The zone of a name that the text gives. Without this, any zone in the text is ignored. */
  readonly zoneOf?: (name: string) => Zone | undefined;
}

/** The text that each field of a template has matched, by the field's key. */
type MatchedFields = Record<string, string | undefined>;

const mismatch = (text: string, template: string): SinterError =>
  new SinterError('INVALID_VALUE', `${excerpt(text)} does not fit the template ${excerpt(template)}`);

/** Nothing if the text does not fit. */
function readFields(text: string, elements: readonly TemplateElement[], isStrict: boolean): MatchedFields | undefined {
  const fields: MatchedFields = {};
  let rest = isStrict ? text.trim() : text.trimEnd();
  for (const [i, element] of elements.entries()) {
    if (rest === '' && !isStrict) break;
    const pattern = isStrict && typeof element === 'string' ? exactly(element) : patternFor(elements, i);
    const match = pattern.exec(rest);
    if (!match) return undefined;
    if (typeof element === 'object') fields[element.key] = match[1];
    rest = rest.slice(match[0].length);
  }
  return isStrict && rest !== '' ? undefined : fields;
}

/** `(text, template)`. The code reads ordinary texts by ordinary templates. All others are read here. */
function reader(name: string, manner: Manner) {
  const { split, isStrict, defaultYear, earliestShortYear } = manner;
  const prepared = latestOf((template) => {
    const elements = split(template);
    const steps = readingSteps(elements, isStrict, earliestShortYear);
    const onHalfDay = elements.some((each) => typeof each === 'object' && /^HH(12)?$/.test(each.key));
    return (
      steps && assemble(steps, [Number(isStrict), defaultYear, onHalfDay ? 0 : -1, Number(Boolean(manner.zoneOf))])
    );
  });
  return prebuiltOperation({
    set: 'conversions',
    name,
    parameters: ['text', 'constant'],
    result: 'i64',
    prepare: ([template]) => prepared(String(template)),
    otherwise(operands) {
      const [text, template] = operands.map(String);
      const fields = readFields(text, split(template), isStrict);
      const instant = fields && instantFrom(fields, manner);
      if (instant === undefined) throw mismatch(text, template);
      return instant;
    },
  });
}

const LENIENT: Manner = { split: parseDateTemplate, isStrict: false, defaultYear: 1, earliestShortYear: 1970 };

/** Reads a timestamp as `to_date` does. */
export const READ_LOCAL_DATE = reader('to_date', LENIENT);

/** Reads a timestamp as `to_timestamp` does. Fields that are absent have their least values. */
export const READ_DATE = reader('to_timestamp', { ...LENIENT, zoneOf: zoneNamed });

/** Reads a timestamp as `strptime` does. */
export const STRPTIME = reader('strptime', {
  split: parsePercentFormat,
  isStrict: true,
  defaultYear: 1900,
  earliestShortYear: 1969,
  // DuckDB takes `UTC+3` to be east.
  zoneOf: (name) => (/^[a-z]+[+-]/i.test(name) ? offsetZone(name.replace(/^UTC/i, '')) : zoneNamed(name)),
});

export const TRY_STRPTIME = prebuiltOperation(
  { ...STRPTIME.prebuilt, otherwise: orNull(expected(STRPTIME.prebuilt.otherwise, 'slow path')) },
  { name: 'try_strptime', yieldsNull: true },
);

/** The day that a week and a weekday give, if the text has a week and no other date. */
function dayInWeek(fields: MatchedFields, year: number): number | undefined {
  const { IYYY, IW, ID, '%w': weekday = ID, '%U': fromSunday, '%W': fromMonday, MONTH, MON, MM, DD, DDD } = fields;
  const week = IW ?? fromSunday ?? fromMonday ?? (IYYY && '1');
  if (week === undefined || (MONTH ?? MON ?? MM ?? DD ?? DDD) !== undefined) return undefined;
  if (Number(week) > 53 || Number(weekday) > 7) return Number.NaN;
  // An ISO year's first week holds 4 January. Any other's begins by 7 January.
  const [startsOn, isIso] = [fromSunday ? 0 : 1, (IW ?? IYYY) !== undefined];
  const inFirstWeek = makeDate(Number(IYYY ?? year), 1, isIso ? 4 : 7);
  const sinceStart = (day: number) => (day + 7 - startsOn) % 7;
  return (
    inFirstWeek - sinceStart(dayOfWeek(inFirstWeek)) + 7 * (Number(week) - 1) + sinceStart(Number(weekday ?? startsOn))
  );
}

/** Nothing if the offset is out of range. */
function offsetZone(text: string): Zone | undefined {
  const offset = parseOffset(/^\d/.test(text) ? `+${text}` : text);
  return offset === undefined ? undefined : () => offset;
}

function instantFrom(fields: MatchedFields, { defaultYear, earliestShortYear, zoneOf }: Manner): bigint | undefined {
  const { YYYY, YY, MONTH, MON = MONTH, MM = '1', DDD, DD = '1', HH24, HH12, HH = HH12, MI = '0', SS = '0' } = fields;
  const { MS, '%n': NS = MS, US = NS, AM, PM = AM } = fields;
  const century = YY === undefined || YY.length > 2 ? 0 : 1900 + Number(YY) < earliestShortYear ? 2000 : 1900;
  const year = Number(YYYY ?? YY ?? defaultYear) + century;
  const byWeek = dayInWeek(fields, year);
  const days =
    byWeek ??
    (DDD ? makeDate(year, 1, 1) + Number(DDD) - 1 : makeDate(year, MON ? monthNamed(MON) : Number(MM), Number(DD)));
  const onHalfDay = HH !== undefined || PM !== undefined;
  const hour = Number(HH24 ?? HH ?? 0);
  if (
    (byWeek === undefined ? yearOf(days) !== year : Number.isNaN(days)) ||
    hour > (onHalfDay ? 12 : 23) ||
    Number(SS) > 59
  )
    return undefined;
  const hourOfDay = onHalfDay ? (hour % 12) + (PM?.toLowerCase() === 'pm' ? 12 : 0) : hour;
  const local = instantOf(days, makeTime(hourOfDay, Number(MI), Number(`${SS}.${US ?? 0}`)));
  const { TZH, TZM, OF = (TZH ?? TZM) && `${TZH ?? 0}:${TZM ?? 0}`, TZ = OF } = fields;
  if (!TZ || !zoneOf) return checkedInstant(local);
  const zone = /^[a-z]/i.test(TZ) ? zoneOf(TZ) : offsetZone(TZ);
  return zone && checkedInstant(instantIn(zone, local));
}
