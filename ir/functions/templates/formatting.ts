import { invalidArgument, SinterError } from '../../errors.ts';
import { call, coalesce, literal } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { DIVIDE_FLOOR } from '../../expressions/primitives/exact.ts';
import { FLOAT_MULTIPLY, FLOAT_TO_EXACT } from '../../expressions/primitives/float.ts';
import { unpack } from '../../nested.ts';
import { SECOND } from '../../types/time/clock.ts';
import {
  BIGINT,
  DATE,
  DOUBLE,
  decimal,
  INTERVAL,
  listOf,
  REAL,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  VARCHAR,
} from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { roundedDouble } from '../numbers/rounding.ts';
import { INTERVAL_TIME } from '../times/parts.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, doubleLiteral, integerLiteral, textLiteral } from '../typing/constants.ts';
import { sessionZone, zoneOf } from '../typing/session-zone.ts';
import { dayPart } from '../typing/time-casts.ts';
import { isFloat, QUOTIENT } from '../typing/type-classes.ts';
import {
  finestStep,
  isZoneField,
  parseDateTemplate,
  parsePercentFormat,
  type TemplateSplitter,
} from './date-template.ts';
import { parseNumberTemplate } from './number-template.ts';
import { READ_DATE, READ_LOCAL_DATE, STRPTIME, TRY_STRPTIME } from './read-date.ts';
import { STRFTIME, TO_CHAR, WRITE_DURATION } from './write-date.ts';
import { WRITE_DOUBLE, WRITE_NUMERAL, WRITE_REAL } from './write-number.ts';
import { inZone } from './zone-fields.ts';

/** A constant template is given only the day, hour or minute that it shows. Those are few enough to be tabulated. */
const writing =
  ([inNoZone, inUtc]: readonly Operation[], split: TemplateSplitter) =>
  (moment: Expr, written: Expr): Expr => {
    const zone = zoneOf(moment);
    const [instant, template] = zone ? [zone.toLocal(moment), inZone(written, split, moment, zone)] : [moment, written];
    const text = constantOf(template)?.value;
    const step = typeof text === 'string' ? finestStep(split(text)) : 1;
    const count = step > 1 ? call(DIVIDE_FLOOR, BIGINT, instant, integerLiteral(step)) : instant;
    return call(instant.type.kind === 'timestamptz' ? inUtc : inNoZone, VARCHAR, count, template, integerLiteral(step));
  };

const toChar = writing(TO_CHAR, parseDateTemplate);

const writingOverloads = (write: typeof toChar): Overload<unknown>[] =>
  [TIMESTAMP, TIMESTAMPTZ].map((type) => ({
    params: [type, VARCHAR],
    build: ([instant, template]) => write(instant, template),
  }));

function numberToChar(number: Expr, template: Expr): Expr {
  if (isFloat(number.type) && number.type !== QUOTIENT)
    return call(number.type.kind === 'real' ? WRITE_REAL : WRITE_DOUBLE, VARCHAR, number, template);
  const text = number.type === QUOTIENT && constantOf(template)?.value;
  const parsed = typeof text === 'string' ? parseNumberTemplate(text) : undefined;
  const shown =
    parsed && !parsed.keys.has('EEEE') ? roundedDouble(number, integerLiteral(parsed.decimals + parsed.shift)) : number;
  return call(WRITE_NUMERAL, VARCHAR, convert(shown, VARCHAR), template);
}

const readsZone = (format: Expr, split: TemplateSplitter): boolean => {
  const codes = constantOf(format)?.value;
  return typeof codes === 'string' && split(codes).some(isZoneField);
};

/** If a format reads a zone, the result is an instant. Of a list of formats, the first that fits counts. */
const strptime = (last: Operation): Overload<ScalarContext>[] =>
  [VARCHAR, 'list' as const].map((param) => ({
    params: [VARCHAR, param],
    build([operand, written], { repeatable }) {
      const formats = param === VARCHAR ? [written] : formatsIn(written);
      const type = formats.some((format) => readsZone(format, parsePercentFormat)) ? TIMESTAMPTZ : TIMESTAMP;
      if (formats.length === 1) return call(last, type, operand, formats[0]);
      const text = repeatable(operand);
      return coalesce(
        formats.map((format, at) => call(at < formats.length - 1 ? TRY_STRPTIME : last, type, text, format)),
      );
    },
  }));

function formatsIn(list: Expr): Expr[] {
  const packed = constantOf(convert(list, listOf(VARCHAR)))?.value;
  if (typeof packed !== 'string' || packed === '')
    throw invalidArgument('a list of formats must be a constant with at least one');
  return unpack(listOf(VARCHAR), packed).map((format) => literal(VARCHAR, format));
}

/** A template with no zone reads a time on the session's clocks. */
function toTimestamp([text, template]: readonly Expr[]): Expr {
  const zone = readsZone(template, parseDateTemplate) ? undefined : sessionZone();
  if (zone && !constantOf(template))
    throw new SinterError('UNSUPPORTED', 'outside UTC, to_timestamp needs a constant template');
  return zone
    ? zone.fromLocal(call(READ_LOCAL_DATE, TIMESTAMP, text, template))
    : call(READ_DATE, TIMESTAMPTZ, text, template);
}

const strftime = writing(STRFTIME, parsePercentFormat);

const englishName = (name: string, part: string, template: string, result: string): ScalarEntry => ({
  names: [name],
  description: `The English name of the ${part}.`,
  example: [`${name}(DATE '2024-05-17')`, result],
  overloads: [TIMESTAMP, TIMESTAMPTZ].map((type) => ({
    params: [type],
    build: ([instant]) => toChar(instant, textLiteral(template)),
  })),
});

export const FORMATTING: readonly ScalarEntry[] = [
  {
    names: ['to_char'],
    description: 'Writes a date, a time, an interval or a number by a [template](sql.md#templates).',
    example: ["to_char(DATE '2024-05-17', 'Dy, DD Mon YYYY')", 'Fri, 17 May 2024'],
    overloads: [
      ...writingOverloads(toChar),
      { params: [DATE, VARCHAR], build: ([day, template]) => toChar(convert(day, TIMESTAMPTZ), template) },
      ...[INTERVAL, TIME].map(
        (type): Overload<unknown> => ({
          params: [type, VARCHAR],
          build: ([length, template]) =>
            call(WRITE_DURATION, VARCHAR, call(INTERVAL_TIME, decimal(20, 0), convert(length, INTERVAL)), template),
        }),
      ),
      ...(['exact', DOUBLE, REAL] as const).map(
        (param): Overload<unknown> => ({
          params: [param, VARCHAR],
          build: ([number, template]) => numberToChar(number, template),
        }),
      ),
    ],
  },
  {
    names: ['to_date'],
    description: 'Reads a date by a [template](sql.md#templates).',
    example: ["to_date('17/05/2024', 'DD/MM/YYYY')", '2024-05-17'],
    overloads: [{ params: [VARCHAR, VARCHAR], build: (args) => dayPart(call(READ_LOCAL_DATE, TIMESTAMP, ...args)) }],
  },
  {
    names: ['to_timestamp'],
    description: 'Reads a timestamp by a [template](sql.md#templates), or makes one from seconds since 1970.',
    example: ['to_timestamp(86400.5)', '1970-01-02 00:00:00.5+00'],
    overloads: [
      { params: [VARCHAR, VARCHAR], build: toTimestamp },
      {
        params: [DOUBLE],
        build: ([seconds]) =>
          call(FLOAT_TO_EXACT, TIMESTAMPTZ, call(FLOAT_MULTIPLY, DOUBLE, seconds, doubleLiteral(SECOND))),
      },
    ],
  },
  {
    names: ['strftime'],
    description: 'As `to_char` for a date or a timestamp, by [percent codes](sql.md#templates).',
    example: ["strftime(DATE '2024-05-07', '%-d %B %Y')", '7 May 2024'],
    overloads: [
      ...writingOverloads(strftime),
      ...[TIMESTAMP, TIMESTAMPTZ].map(
        (type): Overload<unknown> => ({
          params: [VARCHAR, type],
          build: ([format, instant]) => strftime(instant, format),
        }),
      ),
    ],
  },
  {
    names: ['strptime'],
    description:
      'Reads a TIMESTAMP by [percent codes](sql.md#templates), or with `%z` or `%Z` a TIMESTAMPTZ. The whole text must fit the whole format, or one of a list.',
    example: ["strptime('17/05/2024 9:30', '%d/%m/%Y %H:%M')", '2024-05-17 09:30:00'],
    overloads: strptime(STRPTIME),
  },
  {
    names: ['try_strptime'],
    description: 'As `strptime`, but NULL if the text does not fit.',
    example: ["try_strptime('17 May 2024', ['%F', '%d %b %Y'])", '2024-05-17 00:00:00'],
    overloads: strptime(TRY_STRPTIME),
    replaceable: true,
  },
  englishName('dayname', 'weekday', 'FMDay', 'Friday'),
  englishName('monthname', 'month', 'FMMonth', 'May'),
];
