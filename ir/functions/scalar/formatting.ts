import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { DIVIDE_FLOOR } from '../../expressions/primitives/exact.ts';
import { FLOAT_MULTIPLY, FLOAT_TO_EXACT } from '../../expressions/primitives/float.ts';
import { SECOND } from '../../types/time/clock.ts';
import { BIGINT, DATE, DOUBLE, decimal, INTERVAL, REAL, TIME, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import {
  finestStep,
  isZoneField,
  parseDateTemplate,
  parsePercentFormat,
  type TemplateSplitter,
} from '../templates/date-template.ts';
import { parseNumberTemplate } from '../templates/number-template.ts';
import { READ_DATE, READ_LOCAL_DATE, STRPTIME } from '../templates/read-date.ts';
import { STRFTIME, TO_CHAR, WRITE_DURATION } from '../templates/write-date.ts';
import { writeFloat, writeNumber } from '../templates/write-number.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, doubleLiteral, integerLiteral, textLiteral } from '../typing/constants.ts';
import { dayPart } from '../typing/time-casts.ts';
import { isFloat, QUOTIENT } from '../typing/type-classes.ts';
import { INTERVAL_TIME } from './date-parts.ts';
import { roundedDouble } from './rounding.ts';

/** A constant template is given only the day, hour or minute that it shows. Those are few enough to be tabulated. */
const writing =
  ([inNoZone, inUtc]: readonly Operation[], split: TemplateSplitter) =>
  (instant: Expr, template: Expr): Expr => {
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

const WRITE_NUMBER = operation('to_char', writeNumber);

const WRITE_FLOAT: Operation = {
  name: 'to_char',
  evaluate: ([number, template], { args }) => writeFloat(Number(number), String(template), args[0].type),
};

function numberToChar(number: Expr, template: Expr): Expr {
  if (isFloat(number.type) && number.type !== QUOTIENT) return call(WRITE_FLOAT, VARCHAR, number, template);
  const text = number.type === QUOTIENT && constantOf(template)?.value;
  const parsed = typeof text === 'string' ? parseNumberTemplate(text) : undefined;
  const shown =
    parsed && !parsed.keys.has('EEEE') ? roundedDouble(number, integerLiteral(parsed.decimals + parsed.shift)) : number;
  return call(WRITE_NUMBER, VARCHAR, convert(shown, VARCHAR), template);
}

/** A format that reads a zone gives an instant. */
function strptime([text, format]: readonly Expr[]): Expr {
  const codes = constantOf(format)?.value;
  const hasZone = typeof codes === 'string' && parsePercentFormat(codes).some(isZoneField);
  return call(STRPTIME, hasZone ? TIMESTAMPTZ : TIMESTAMP, text, format);
}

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
      direct([VARCHAR, VARCHAR], TIMESTAMPTZ, READ_DATE),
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
    overloads: writingOverloads(writing(STRFTIME, parsePercentFormat)),
  },
  {
    names: ['strptime'],
    description:
      'Reads a TIMESTAMP by [percent codes](sql.md#templates), or with `%z` or `%Z` a TIMESTAMPTZ. The whole text must fit the whole format.',
    example: ["strptime('17/05/2024 9:30', '%d/%m/%Y %H:%M')", '2024-05-17 09:30:00'],
    overloads: [{ params: [VARCHAR, VARCHAR], build: strptime }],
  },
  englishName('dayname', 'weekday', 'FMDay', 'Friday'),
  englishName('monthname', 'month', 'FMMonth', 'May'),
];
