import { SinterError } from '../../errors.ts';
import type { Operation } from '../../expressions/expression.ts';
import { INT128 } from '../../range.ts';
import type { Scalar } from '../../scalar.ts';
import { lossless, type TextForm, type TypeDefinition } from '../description.ts';
import { readBy, TEXT_READERS, TEXT_WRITERS, writtenBy } from '../forms/conversions.ts';
import { respellInterval } from '../forms/interval.ts';
import type { ByteCodec } from '../mappings.ts';
import { heldAsInteger } from '../physical.ts';
import { BIGINT, INTERVAL } from '../sql-type.ts';
import { packInterval, spanOf, unpackInterval } from '../time/interval.ts';

const lengthOf = (interval: Scalar): bigint => spanOf(BigInt(interval ?? 0));

/** The whole length of an interval in microseconds. */
export const SPAN: Operation = { name: 'span', total: true, evaluate: ([interval]) => lengthOf(interval) };

const PHYSICAL = heldAsInteger(INT128);

/** Reads intervals in which a last number with no unit counts in this one. */
export const intervalsIn = (unit: string) =>
  readBy(TEXT_READERS.interval, INTERVAL, PHYSICAL, (text, readUsual) => readUsual(respellInterval(text, unit)));

const TEXT: TextForm = {
  notation: 'patterned',
  ...intervalsIn('second'),
  ...writtenBy(TEXT_WRITERS.interval, INTERVAL, PHYSICAL),
};

/** Months, days and milliseconds, each unsigned in 32 bits. */
export const PARQUET_INTERVAL: ByteCodec = {
  encode(interval) {
    const { months, days, micros } = unpackInterval(interval);
    const millis = Number(micros / 1000n);
    if (Math.min(months, days, millis) < 0 || millis >= 2 ** 32 || micros % 1000n !== 0n) {
      const reason = 'Parquet has no INTERVAL that is negative or finer than a millisecond; cast the column to VARCHAR';
      throw new SinterError('OUT_OF_RANGE', reason);
    }
    return new Uint8Array(Uint32Array.of(months, days, millis).buffer);
  },
  decode({ buffer, byteOffset, length }) {
    const view = new DataView(buffer, byteOffset, length);
    const [months, days, millis] = [0, 4, 8].map((at) => view.getUint32(at, true));
    return packInterval({ months, days, micros: 1000n * BigInt(millis) });
  },
};

/** Held as span × 2^64 + months × 2^32 + days. Only the span is compared, so `1 day` equals `24 hours`. */
export const INTERVAL_TYPE: TypeDefinition<'interval'> = {
  aliases: [],
  standardName: 'interval',
  declare(kind, modifiers) {
    if (modifiers.length === 0) return { kind };
    throw new SinterError('UNSUPPORTED', 'an INTERVAL column with fields is not supported');
  },
  describe: () => ({
    category: 'other',
    physical: PHYSICAL,
    comparisonKey: { type: BIGINT, of: lengthOf, operation: SPAN },
    coercions: {},
    text: TEXT,
    javascript: lossless('string', TEXT.format),
    arrow: { type: 'intervalMonthDayNano' },
    parquet: {
      element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' },
      codec: PARQUET_INTERVAL,
    },
  }),
};
