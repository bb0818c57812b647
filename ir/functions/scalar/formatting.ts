import { call } from '../../expressions/build.ts';
import { FLOAT_MULTIPLY, FLOAT_TO_EXACT } from '../../expressions/primitives/float.ts';
import { DOUBLE, INTERVAL, TIME, TIMESTAMP, TIMESTAMPTZ, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import { readDate } from '../templates/read-date.ts';
import { writeDate, writeDuration } from '../templates/write-date.ts';
import { writeNumber } from '../templates/write-number.ts';
import { SECOND } from '../time/clock.ts';
import { convert } from '../typing/casts.ts';
import { doubleLiteral } from '../typing/constants.ts';
import { dayPart } from '../typing/time-casts.ts';

const WRITE_DATE = operation('to_char', writeDate);
const WRITE_DURATION = operation('to_char', writeDuration);
const WRITE_NUMBER = operation('to_char', writeNumber);
const READ_DATE = operation('to_timestamp', readDate);

export const FORMATTING: readonly ScalarEntry[] = [
  {
    names: ['to_char'],
    description: 'Writes a date, a time, an interval or a number by a [template](sql.md#templates).',
    example: ["to_char(DATE '2024-05-17', 'Dy, DD Mon YYYY')", 'Fri, 17 May 2024'],
    overloads: [
      ...[TIMESTAMP, TIMESTAMPTZ].map((type) => direct([type, VARCHAR], VARCHAR, WRITE_DATE)),
      ...[INTERVAL, TIME].map(
        (type): Overload<unknown> => ({
          params: [type, VARCHAR],
          build: ([length, template]) => call(WRITE_DURATION, VARCHAR, convert(length, INTERVAL), template),
        }),
      ),
      ...(['exact', DOUBLE] as const).map(
        (param): Overload<unknown> => ({
          params: [param, VARCHAR],
          build: ([number, template]) => call(WRITE_NUMBER, VARCHAR, convert(number, VARCHAR), template),
        }),
      ),
    ],
  },
  {
    names: ['to_date'],
    description: 'Reads a date by a [template](sql.md#templates).',
    example: ["to_date('17/05/2024', 'DD/MM/YYYY')", '2024-05-17'],
    overloads: [{ params: [VARCHAR, VARCHAR], build: (args) => dayPart(call(READ_DATE, TIMESTAMP, ...args)) }],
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
];
