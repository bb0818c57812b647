import { SinterError } from '../../errors.ts';
import type { Datum } from '../../scalar.ts';
import type { JavaScriptForm, PhysicalForm, TypeDefinition } from '../description.ts';
import { readBy, TEXT_READERS, TEXT_WRITERS, writtenBy } from '../forms/conversions.ts';
import { formatDecimal, respellDecimal } from '../forms/exact.ts';
import type { ParquetMapping } from '../mappings.ts';
import { heldAsInteger } from '../physical.ts';
import { decimal, MAX_DECIMAL_DIGITS } from '../sql-type.ts';

/** What DECIMAL means with no precision, where the value does not bring its own. */
export const DEFAULT_DECIMAL = decimal(MAX_DECIMAL_DIGITS, 10);

/** Any decimal of so many digits comes back unchanged from the nearest double. */
export const DOUBLE_DIGITS = 15;

const INT64_DIGITS = 18;

/** Scalars are bigints at every precision, so that a change of precision converts nothing. */
const BY_PRECISION = Array.from({ length: MAX_DECIMAL_DIGITS + 1 }, (_, digits): PhysicalForm => {
  const max = 10n ** BigInt(digits) - 1n;
  const form = heldAsInteger({ min: -max, max });
  return { ...form, isWide: true, bytes: Math.max(4, form.bytes) };
});

const significantDigits = (text: string): string => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');

function javascriptForm(scale: number, format: (digits: Datum) => string): JavaScriptForm {
  const unit = Number(`1e${scale}`);
  const usual = (digits: Datum) => {
    if (scale <= DOUBLE_DIGITS && Math.abs(Number(digits)) < 10 ** DOUBLE_DIGITS) return Number(digits) / unit;
    const text = format(digits);
    const number = Number(text);
    const isSafe = Math.abs(number) <= Number.MAX_SAFE_INTEGER;
    return isSafe && significantDigits(String(number)) === significantDigits(text) ? number : text;
  };
  return { type: 'number', argument: (digits) => Number(digits) / unit, usual, exact: format };
}

const parquetMapping = (precision: number, scale: number): ParquetMapping => ({
  element: {
    type: precision <= INT64_DIGITS ? 'INT64' : 'FIXED_LEN_BYTE_ARRAY',
    type_length: precision <= INT64_DIGITS ? undefined : 16,
    converted_type: 'DECIMAL',
    precision,
    scale,
    logical_type: { type: 'DECIMAL', precision, scale },
  },
});

/** Held as the value times 10^scale. */
export const DECIMAL_TYPE: TypeDefinition<'decimal'> = {
  aliases: ['numeric'],
  standardName: 'numeric',
  declare(_, modifiers) {
    if (modifiers.length === 0) return DEFAULT_DECIMAL;
    if (modifiers.length > 2) return undefined;
    const [precision, scale = 0] = modifiers;
    if (precision >= 1 && precision <= MAX_DECIMAL_DIGITS && scale >= 0 && scale <= precision)
      return decimal(precision, scale);
    const rule = `a DECIMAL has 1 to ${MAX_DECIMAL_DIGITS} digits, of which none to all follow the point`;
    throw new SinterError('INVALID_QUERY', rule);
  },
  describe(type) {
    const { precision, scale } = type;
    const physical = BY_PRECISION[precision];
    const format = (digits: Datum) => formatDecimal(BigInt(digits), scale);
    return {
      category: 'decimal',
      physical,
      comparisonKey: undefined,
      coercions: {},
      text: {
        notation: 'number',
        ...readBy(TEXT_READERS.decimal, type, physical, (text, readUsual) => readUsual(respellDecimal(text))),
        ...writtenBy(TEXT_WRITERS.decimal, type, physical),
        format,
      },
      javascript: javascriptForm(scale, format),
      arrow: { type: 'decimal128', precision, scale },
      parquet: parquetMapping(precision, scale),
    };
  },
};
