import type { ReadOptions } from '../../../ir/files.ts';
import { isNumber, isPointInTime } from '../../../ir/functions/typing/type-classes.ts';
import { BOOLEAN, type SqlType, TIME, VARCHAR } from '../../../ir/types.ts';
import { declaredDates, guessedDates, TIME_TEXT } from './date-readings.ts';
import { declaredNumbers, guessedNumbers } from './number-readings.ts';
import { quickBooleans, quickTimes } from './quick-parser.ts';
import { castReading, type Reading } from './reading.ts';

/** Takes any text as it is. */
export const AS_TEXT = castReading(VARCHAR);

const formatsIn = ({ dateFormat, timestampFormat }: ReadOptions): string[] =>
  [dateFormat, timestampFormat].filter((format) => format !== undefined);

const booleans = ({ format }: ReadOptions, shape?: RegExp): Reading => ({
  ...castReading(BOOLEAN, shape),
  quick: quickBooleans(format !== 'json'),
});

const times = (shape?: RegExp): Reading => ({ ...castReading(TIME, shape), quick: quickTimes });

/** All the readings of a column of unknown type, the most wanted first. */
export function guessedReadings(options: ReadOptions): Reading[] {
  if (options.allText) return [AS_TEXT];
  const formats = formatsIn(options);
  const [numbers, dates] = [guessedNumbers(options.decimalSeparator), guessedDates(formats, options.format === 'json')];
  return [
    booleans(options, /^(true|false)$/i),
    // A given format may spell a date as a number.
    ...(formats.length > 0 ? [...dates, ...numbers] : [...numbers, ...dates]),
    times(TIME_TEXT),
    AS_TEXT,
  ];
}

/** All the readings of a column of a given type, the most wanted first. */
export function declaredReadings(type: SqlType, options: ReadOptions): Reading[] {
  if (isNumber(type)) return declaredNumbers(type, options.decimalSeparator);
  if (type.kind === 'boolean') return [booleans(options)];
  if (type.kind === 'time') return [times()];
  return isPointInTime(type) ? declaredDates(type, formatsIn(options)) : [castReading(type)];
}
