import type { ColumnMetaData, ParquetParsers, SchemaElement } from 'hyparquet';
import { scaleOf } from '../../../ir/functions/typing/type-classes.ts';
import type { Datum } from '../../../ir/scalar.ts';
import type { ZoneMap } from '../../../ir/sources/zone-map.ts';
import { decodeText } from '../../utf8.ts';
import { decodingOf } from './types.ts';

const unchanged = <T>(value: T): T => value;

/** Leave the bounds in a footer as they are stored. */
export const BOUND_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: unchanged,
  timestampFromMicroseconds: unchanged,
  timestampFromNanoseconds: unchanged,
  dateFromDays: unchanged,
  stringFromBytes: unchanged,
};

/** More than the error of a few operations on doubles. */
const SLACK = 1e-14;

/** A chunk's statistics as a zone map. Those that cannot be trusted count as absent. */
export function zoneMapOf({ statistics = {}, num_values: count }: ColumnMetaData, element: SchemaElement): ZoneMap {
  const { type, decode } = decodingOf(element, () => {});
  const bound = (raw: unknown, side: -1 | 1): Datum | undefined => {
    // A bound of text may be cut short in the middle of a character.
    if (raw instanceof Uint8Array) {
      const isText = type.kind === 'varchar' && element.type === 'BYTE_ARRAY' && !element.precision;
      return isText && !decodeText(raw).includes('\ufffd') ? decodeText(raw) : undefined;
    }
    if ((typeof raw !== 'number' && typeof raw !== 'bigint') || Number.isNaN(raw)) return undefined;
    if (element.converted_type !== 'DECIMAL') return element.type?.endsWith('ARRAY') ? undefined : decode(raw);
    // hyparquet has divided this one by its unit, as a double.
    const scaled = Number(raw) * 10 ** scaleOf(type);
    return type.kind === 'decimal' ? scaled + side * SLACK * Math.abs(scaled) : undefined;
  };
  // Old writers ordered every type as signed.
  const isSigned =
    /^(INT32|INT64|FLOAT|DOUBLE)$/.test(element.type ?? '') && !element.converted_type?.startsWith('UINT');
  const isOrdered = isSigned && element.logical_type?.type !== 'INTEGER';
  const {
    min,
    max,
    min_value: low = isOrdered ? min : undefined,
    max_value: high = isOrdered ? max : undefined,
  } = statistics;
  const nulls = statistics.null_count;
  return { min: bound(low, -1), max: bound(high, 1), mayHaveNulls: nulls !== 0n, mayHaveValues: nulls !== count };
}
