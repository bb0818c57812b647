import type { Range } from '../../range.ts';
import type { Datum } from '../../scalar.ts';
import {
  lossless,
  type TextForm,
  type TypeDefinition,
  type TypeDescription,
  withoutModifiers,
} from '../description.ts';
import { type Respelling, readBy, TEXT_READERS, TEXT_WRITERS, writtenBy } from '../forms/conversions.ts';
import { readUnusualDate, readUnusualTime, readUnusualTimestamp } from '../forms/datetime.ts';
import type { ParquetMapping } from '../mappings.ts';
import { heldAsInteger } from '../physical.ts';
import { DATE, MICROS_PER_DAY, MILLIS_PER_DAY, type PlainKind, type SqlType, TIME } from '../sql-type.ts';

/** From 0001-01-01 to 9999-12-31. */
const DAYS: Range = { min: -719_162n, max: 2_932_896n };
const INSTANTS: Range = { min: DAYS.min * MICROS_PER_DAY, max: (DAYS.max + 1n) * MICROS_PER_DAY - 1n };
const TIMES: Range = { min: 0n, max: MICROS_PER_DAY };

/** Times are held to this many digits of a second. */
export const SECOND_DIGITS = 6;

/** A precision that drops no digit changes nothing. */
const withAllDigits = (kind: PlainKind, [digits = SECOND_DIGITS]: readonly number[]): SqlType | undefined =>
  digits >= SECOND_DIGITS ? { kind } : undefined;

function textForm(
  type: SqlType,
  kind: 'date' | 'time' | 'timestamp' | 'timestamptz',
  bounds: Range,
  respelling: Respelling,
): TextForm {
  const physical = heldAsInteger(bounds);
  return {
    notation: 'patterned',
    ...readBy(TEXT_READERS[kind], type, physical, respelling),
    ...writtenBy(TEXT_WRITERS[kind], type, physical),
  };
}

const DATE_TEXT = textForm(DATE, 'date', DAYS, readUnusualDate);
const TIME_TEXT = textForm(TIME, 'time', TIMES, readUnusualTime);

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
    text: DATE_TEXT,
    javascript: { type: 'Date', argument: dateOfDay, usual: dateOfDay, exact: DATE_TEXT.format },
    arrow: { type: 'dateDay' },
    parquet: { element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } } },
  }),
};

/** Parquet demands the legacy annotation of local times too, although it stands for those in UTC. */
const inMicros = (type: 'TIME' | 'TIMESTAMP', isAdjustedToUTC: boolean): ParquetMapping => ({
  element: { type: 'INT64', converted_type: `${type}_MICROS`, logical_type: { type, unit: 'MICROS', isAdjustedToUTC } },
});

/** Held as microseconds since midnight. */
export const TIME_TYPE: TypeDefinition<'time'> = {
  aliases: [],
  standardName: 'time without time zone',
  declare: withAllDigits,
  describe: () => ({
    category: 'other',
    physical: heldAsInteger(TIMES),
    comparisonKey: undefined,
    coercions: {},
    text: TIME_TEXT,
    javascript: lossless('string', TIME_TEXT.format),
    arrow: { type: 'timeMicrosecond' },
    parquet: inMicros('TIME', false),
  }),
};

/** The millisecond in which an instant falls. */
const dateOfInstant = (micros: bigint): Date => new Date(Number(micros / 1000n) - Number(micros % 1000n < 0n));

function describeTimestamp(type: SqlType, isAdjustedToUTC: boolean): TypeDescription {
  const kind = isAdjustedToUTC ? 'timestamptz' : 'timestamp';
  const text = textForm(type, kind, INSTANTS, (unusual) => readUnusualTimestamp(type, INSTANTS, unusual));
  const { format } = text;
  return {
    category: 'pointInTime',
    physical: heldAsInteger(INSTANTS),
    comparisonKey: undefined,
    coercions: {},
    text,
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
