import type { Range } from '../../range.ts';
import type { Datum } from '../../scalar.ts';
import { lossless, type TypeDefinition, type TypeDescription, withoutModifiers } from '../description.ts';
import { formatDate, formatTime, formatTimestamp, parseDate, parseTime, parseTimestamp } from '../forms/datetime.ts';
import type { ParquetMapping } from '../mappings.ts';
import { heldAsInteger } from '../physical.ts';
import { MICROS_PER_DAY, MILLIS_PER_DAY, type PlainKind, type SqlType } from '../sql-type.ts';

/** From 0001-01-01 to 9999-12-31. */
const DAYS: Range = { min: -719_162n, max: 2_932_896n };
const INSTANTS: Range = { min: DAYS.min * MICROS_PER_DAY, max: (DAYS.max + 1n) * MICROS_PER_DAY - 1n };

/** Times are held to this many digits of a second. */
export const SECOND_DIGITS = 6;

/** A precision that drops no digit changes nothing. */
const withAllDigits = (kind: PlainKind, [digits = SECOND_DIGITS]: readonly number[]): SqlType | undefined =>
  digits >= SECOND_DIGITS ? { kind } : undefined;

const dayText = (days: Datum): string => formatDate(Number(days));
const dateOfDay = (days: Datum): Date => new Date(Number(days) * MILLIS_PER_DAY);

/** Held as days since 1970-01-01. */
export const DATE_TYPE: TypeDefinition<'date'> = {
  aliases: [],
  standardName: 'date',
  declare: withoutModifiers,
  describe: () => ({
    category: 'pointInTime',
    physical: heldAsInteger(DAYS),
    comparisonKey: undefined,
    coercions: {},
    text: { notation: 'patterned', parse: parseDate, format: dayText },
    javascript: { type: 'Date', argument: dateOfDay, usual: dateOfDay, exact: dayText },
    arrow: { type: 'dateDay' },
    parquet: { element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } } },
  }),
};

/** Parquet demands the legacy annotation of local times too, although it stands for those in UTC. */
const inMicros = (type: 'TIME' | 'TIMESTAMP', isAdjustedToUTC: boolean): ParquetMapping => ({
  element: { type: 'INT64', converted_type: `${type}_MICROS`, logical_type: { type, unit: 'MICROS', isAdjustedToUTC } },
});

const timeText = (micros: Datum): string => formatTime(BigInt(micros));

/** Held as microseconds since midnight. */
export const TIME_TYPE: TypeDefinition<'time'> = {
  aliases: [],
  standardName: 'time without time zone',
  declare: withAllDigits,
  describe: () => ({
    category: 'other',
    physical: heldAsInteger({ min: 0n, max: MICROS_PER_DAY }),
    comparisonKey: undefined,
    coercions: {},
    text: { notation: 'patterned', parse: parseTime, format: timeText },
    javascript: lossless('string', timeText),
    arrow: { type: 'timeMicrosecond' },
    parquet: inMicros('TIME', false),
  }),
};

/** The millisecond in which an instant falls. */
const dateOfInstant = (micros: bigint): Date => new Date(Number(micros / 1000n) - Number(micros % 1000n < 0n));

function describeTimestamp(type: SqlType, isAdjustedToUTC: boolean): TypeDescription {
  const format = (micros: Datum) => formatTimestamp(BigInt(micros)) + (isAdjustedToUTC ? '+00' : '');
  return {
    category: 'pointInTime',
    physical: heldAsInteger(INSTANTS),
    comparisonKey: undefined,
    coercions: {},
    text: { notation: 'patterned', parse: (text) => parseTimestamp(type, INSTANTS, text), format },
    javascript: {
      type: 'Date',
      argument: (micros) => dateOfInstant(BigInt(micros)),
      usual: (micros) => (BigInt(micros) % 1000n === 0n ? new Date(Number(BigInt(micros) / 1000n)) : format(micros)),
      exact: format,
    },
    arrow: { type: 'timestampMicrosecond', timezone: isAdjustedToUTC ? 'UTC' : null },
    parquet: inMicros('TIMESTAMP', isAdjustedToUTC),
  };
}

/** Held as microseconds since 1970-01-01 00:00. */
export const TIMESTAMP_TYPE: TypeDefinition<'timestamp'> = {
  aliases: ['datetime', 'timestamp_us'],
  standardName: 'timestamp without time zone',
  declare: withAllDigits,
  describe: (type) => describeTimestamp(type, false),
};

/** Held as microseconds since 1970-01-01 00:00 UTC. */
export const TIMESTAMPTZ_TYPE: TypeDefinition<'timestamptz'> = {
  aliases: [],
  standardName: 'timestamp with time zone',
  declare: withAllDigits,
  describe: (type) => describeTimestamp(type, true),
};
