import { SinterError } from '../../errors.ts';
import { signedRange } from '../../range.ts';
import type { Scalar } from '../../scalar.ts';
import { type JavaScriptForm, lossless, type TypeDefinition, withoutModifiers } from '../description.ts';
import { readBy, TEXT_READERS, TEXT_WRITERS, writtenBy } from '../forms/conversions.ts';
import { respellInteger } from '../forms/exact.ts';
import type { ParquetMapping } from '../mappings.ts';
import { heldAsInteger } from '../physical.ts';
import type { PlainKind } from '../sql-type.ts';

export const notSafe = (): SinterError =>
  new SinterError('OUT_OF_RANGE', 'a JavaScript number cannot hold an integer of 2^53 or more');

export function safeNumber(integer: Scalar): number {
  if (Number.isSafeInteger(Number(integer))) return Number(integer);
  throw notSafe();
}

const NARROW: JavaScriptForm = { ...lossless('number', Number), argument: undefined };

const WIDE: JavaScriptForm = {
  type: 'number',
  argument: safeNumber,
  usual: (integer) => (Number.isSafeInteger(Number(integer)) ? Number(integer) : integer),
  exact: BigInt,
};

/** DuckDB's names. Its `INT8` counts bytes, as PostgreSQL's does. */
const OTHER_NAMES = { 8: [], 16: ['int16', 'short'], 32: ['int32', 'signed'], 64: ['int64', 'long'] };

function integerType(
  standardName: string,
  bits: 8 | 16 | 32 | 64,
  element: ParquetMapping['element'],
): TypeDefinition<PlainKind> {
  const physical = heldAsInteger(signedRange(bits));
  return {
    aliases: [`int${bits / 8}`, ...OTHER_NAMES[bits]],
    standardName,
    declare: withoutModifiers,
    describe: (type) => ({
      category: 'integer',
      physical,
      comparisonKey: undefined,
      coercions: {},
      text: {
        notation: 'number',
        ...readBy(TEXT_READERS.integer, type, physical, (text, readUsual) => readUsual(respellInteger(text))),
        ...writtenBy(TEXT_WRITERS.integer, type, physical),
        format: String,
      },
      javascript: physical.isWide ? WIDE : NARROW,
      arrow: { type: 'int', bits },
      parquet: { element },
    }),
  };
}

export const TINYINT_TYPE = integerType('tinyint', 8, { type: 'INT32', converted_type: 'INT_8' });
export const SMALLINT_TYPE = integerType('smallint', 16, { type: 'INT32', converted_type: 'INT_16' });
export const INTEGER_TYPE = integerType('integer', 32, { type: 'INT32' });
export const BIGINT_TYPE = integerType('bigint', 64, { type: 'INT64' });
