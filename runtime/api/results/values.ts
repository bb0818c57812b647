import { formatScalar } from '../../../ir/functions/text-form.ts';
import { exactScalar } from '../../../ir/scalar.ts';
import { bytesOfBlob } from '../../../ir/types/forms/blob.ts';
import { MILLIS_PER_DAY, type SqlType } from '../../../ir/types.ts';
import type { Vector } from '../../../storage/vectors/vector.ts';

/** A value in a result. */
export type Value = number | bigint | string | boolean | Date | Uint8Array | null;

type Stored = Vector['values'][number];

/** Any decimal of so many digits comes back unchanged from the nearest double. */
const DOUBLE_DIGITS = 15;

const textOf = (type: SqlType, value: Stored): string => formatScalar(type, exactScalar(type, BigInt(value)));

const significantDigits = (text: string): string => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');

function decimalReader(type: SqlType, scale: number): (value: Stored) => Value {
  const unit = Number(10n ** BigInt(scale));
  return (value) => {
    if (scale <= DOUBLE_DIGITS && Math.abs(Number(value)) < 10 ** DOUBLE_DIGITS) return Number(value) / unit;
    const text = textOf(type, value);
    const number = Number(text);
    const isSafe = Math.abs(number) <= Number.MAX_SAFE_INTEGER;
    return isSafe && significantDigits(String(number)) === significantDigits(text) ? number : text;
  };
}

function converterFor(type: SqlType, exact: boolean): (value: Stored) => Value {
  const asText = (value: Stored) => textOf(type, value);
  switch (type.kind) {
    case 'boolean':
      return Boolean;
    case 'tinyint':
    case 'smallint':
    case 'integer':
    case 'real':
    case 'double':
      return Number;
    case 'bigint':
      return exact ? BigInt : (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
    case 'decimal':
      return exact ? asText : decimalReader(type, type.scale);
    case 'varchar':
      return String;
    case 'blob':
      return (value) => bytesOfBlob(String(value));
    case 'date':
      return exact ? asText : (days) => new Date(Number(days) * MILLIS_PER_DAY);
    case 'timestamp':
    case 'timestamptz':
      if (exact) return asText;
      return (micros) => (BigInt(micros) % 1000n === 0n ? new Date(Number(BigInt(micros) / 1000n)) : asText(micros));
    case 'time':
    case 'interval':
      return asText;
  }
}

/** Reads a vector as JavaScript values. What the usual type would round comes as a bigint or as text. */
export function valueReader({ type, values, nulls }: Vector, exact: boolean): (row: number) => Value {
  const convert = converterFor(type, exact);
  return (row) => (nulls?.[row] ? null : convert(values[row]));
}
