import { isInteger } from '../../../ir/functions/typing/type-classes.ts';
import { readNumeral } from '../../../ir/types/forms/exact.ts';
import { BIGINT, DOUBLE, decimal, MAX_DECIMAL_DIGITS, type SqlType } from '../../../ir/types.ts';
import { quickNumbers } from './quick-parser.ts';
import { castOf, type Reading } from './reading.ts';

/** How a country writes numbers. */
interface NumberStyle {
  readonly point: string;
  /** Matches a number whose thousands are separated. */
  readonly grouped?: RegExp;
}

const STYLES: readonly NumberStyle[] = [
  { point: '.' },
  { point: ',' },
  { point: '.', grouped: /^[+-]?[1-9]\d{0,2}(?:([, '’\xa0\u202f])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})(?:\.\d+)?$/ },
  { point: ',', grouped: /^[+-]?[1-9]\d{0,2}([. '’\xa0\u202f])\d{3}(?:\1\d{3})*(?:,\d+)?$/ },
];

/** A number as SQL spells it, or nothing if it has the other decimal separator. */
function respelled({ point, grouped }: NumberStyle, written: string): string | undefined {
  const text = written.trim().replace('\u2212', '-');
  const bare = grouped?.test(text) ? text.replace(point === '.' ? /[^-\d.]/g : /[^-\d,]/g, '') : text;
  return bare.includes(point === '.' ? ',' : '.') ? undefined : bare.replace(point, '.');
}

/** Leading zeros mark a code, and a plus before many digits a telephone number. */
const INTEGER_TEXT = /^(?!\+\d{8})[+-]?(?:0|[1-9]\d*)$/;
const NUMBER_TEXT = /^(?!\+\d{8,}$)[+-]?(?:(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|nan|inf|infinity)$/i;

/** A long fraction is a measurement, which may be rounded. A number with a long whole part must keep every digit. */
function fitsDouble(text: string): boolean {
  if (!/^[+-]?\d{14,}(\.\d*)?$/.test(text)) return true;
  const significant = (number: string) => readNumeral(number)?.digits.replace(/0+$/, '');
  return significant(String(Number(text))) === significant(text);
}

/** The widest decimal that is guessed holds billionths, and still has 29 whole digits. */
const WIDE_SCALE = 9;
const WIDE_TEXT = new RegExp(`^[+-]?\\d+(\\.\\d{1,${WIDE_SCALE}})?$`);

/** The types that a column of numbers may get, narrowest first, and the texts that each holds without loss. */
const GUESSED_TYPES: readonly (readonly [SqlType, (text: string) => boolean])[] = [
  [BIGINT, (text) => INTEGER_TEXT.test(text)],
  [decimal(MAX_DECIMAL_DIGITS, 0), (text) => INTEGER_TEXT.test(text)],
  [DOUBLE, (text) => NUMBER_TEXT.test(text) && fitsDouble(text)],
  [decimal(MAX_DECIMAL_DIGITS, WIDE_SCALE), (text) => NUMBER_TEXT.test(text) && WIDE_TEXT.test(text)],
];

function numberReading(type: SqlType, style: NumberStyle, fits?: (text: string) => boolean): Reading {
  const isWhole = isInteger(type) || (fits !== undefined && type.kind === 'decimal' && type.scale === 0);
  return {
    type,
    convention: { option: 'decimal_separator', value: style.point },
    isGrouped: style.grouped !== undefined,
    quick: quickNumbers(type, { isWhole, point: style.point.charCodeAt(0), allowsZeros: !fits }),
    read(written) {
      const text = respelled(style, written);
      return text === undefined || fits?.(text) === false ? undefined : castOf(type, text);
    },
  };
}

const stylesWith = (point: string | undefined): NumberStyle[] =>
  STYLES.filter((style) => (point ?? style.point) === style.point);

/** The readings of numbers of an unknown type. */
export const guessedNumbers = (point: string | undefined): Reading[] =>
  stylesWith(point).flatMap((style) => GUESSED_TYPES.map(([type, fits]) => numberReading(type, style, fits)));

/** The readings of numbers of a given type. Unless asked, none takes `1.234` in an integer column for a thousand. */
export function declaredNumbers(type: SqlType, point: string | undefined): Reading[] {
  const styles = point === undefined && isInteger(type) ? STYLES.slice(0, 1) : stylesWith(point);
  return styles.map((style) => numberReading(type, style));
}
