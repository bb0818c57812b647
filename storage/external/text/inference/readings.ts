import type { ReadOptions } from '../../../../ir/files.ts';
import { isNumber, isPointInTime } from '../../../../ir/functions/typing/type-classes.ts';
import { BOOLEAN, isNested, type SqlType, TIME, VARCHAR } from '../../../../ir/types.ts';
import { quickBooleans, quickTimes } from '../quick-parser.ts';
import { declaredDates, guessedDates, TIME_TEXT } from './date-readings.ts';
import { declaredNumbers, guessedNumbers } from './number-readings.ts';
import { castReading, nestedReading, type Reading } from './reading.ts';

/** Takes any text as it is. */
export const AS_TEXT = castReading(VARCHAR);

/** Takes the IPv4 addresses that also spell numbers, as `192.168.100.200` does. A column of nothing else is text. */
export const AS_ADDRESS = castReading(VARCHAR, /^(?:1?\d\d?|2[0-4]\d|25[0-5])(?:\.(?:[01]\d\d|2[0-4]\d|25[0-5])){3}$/);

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
  const [numbers, dates] = [guessedNumbers(options), guessedDates(formats, options.format === 'json')];
  const readings = [
    booleans(options, /^(true|false)$/i),
    // A given format may spell a date as a number.
    ...(formats.length > 0 ? [...dates, ...numbers] : [...numbers, ...dates]),
    times(TIME_TEXT),
  ];
  const isCandidate = ({ type }: Reading) => options.candidateTypes?.some(({ kind }) => kind === type.kind) ?? true;
  const isToldOfNumbers = (options.decimalSeparator ?? options.thousands) !== undefined;
  return [...(isToldOfNumbers ? [] : [AS_ADDRESS]), ...readings.filter(isCandidate), AS_TEXT];
}

/** All the readings of a column of a given type, the most wanted first. */
export function declaredReadings(type: SqlType, options: ReadOptions): Reading[] {
  if (isNumber(type)) return declaredNumbers(type, options);
  if (type.kind === 'boolean') return [booleans(options)];
  if (type.kind === 'time') return [times()];
  if (isNested(type)) return [nestedReading(type, options.format === 'json')];
  if (!isPointInTime(type)) return [castReading(type)];
  // If a value in another spelling came first, the column would follow that, and all the good values be dropped.
  const format = options.ignoreErrors && (type.kind === 'date' ? options.dateFormat : options.timestampFormat);
  return format ? declaredDates(type, [format]).slice(0, 1) : declaredDates(type, formatsIn(options));
}
