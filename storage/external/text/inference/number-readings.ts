import type { ReadOptions } from '../../../../ir/files.ts';
import { isInteger, isNumber } from '../../../../ir/functions/typing/type-classes.ts';
import { readNumeral } from '../../../../ir/types/forms/exact.ts';
import { BIGINT, DOUBLE, decimal, MAX_DECIMAL_DIGITS, type SqlType } from '../../../../ir/types.ts';
import { quickNumbers } from '../quick-parser.ts';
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

/** No program writes the exponent of a number as in `41E0027`, nor its mantissa as in `412E7`. */
export const CODE_TEXT = /^(?:\d+[eE](?:0\d+|\d{4,})|\d+[1-9]E\d+)$/;

/** The types that a column of numbers may get, narrowest first. The last holds billionths, and 29 whole digits. */
const GUESSED_TYPES = [BIGINT, decimal(MAX_DECIMAL_DIGITS, 0), DOUBLE, decimal(MAX_DECIMAL_DIGITS, 9)];

const rankOf = ({ kind }: SqlType): number => ['smallint', 'integer', 'bigint', 'decimal', 'real'].indexOf(kind) >>> 0;

/** Whether a guessed type takes a text without loss, if that is within its range. */
function holds(type: SqlType, text: string): boolean {
  if (isInteger(type) || (type.kind === 'decimal' && type.scale === 0)) return INTEGER_TEXT.test(text);
  if (!NUMBER_TEXT.test(text)) return false;
  if (type.kind !== 'decimal') return fitsDouble(text);
  const [whole, fraction = ''] = /^[+-]?\d+(?:\.(\d+))?$/.exec(text) ?? [];
  return whole !== undefined && fraction.length <= type.scale;
}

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

function stylesWith({ decimalSeparator, thousands }: ReadOptions): NumberStyle[] {
  const styles = STYLES.filter(({ point }) => (decimalSeparator ?? point) === point);
  if (thousands === undefined) return styles;
  if (thousands === '') return styles.filter(({ grouped }) => !grouped);
  const point = decimalSeparator ?? (thousands === '.' ? ',' : undefined);
  const mark = thousands === ' ' ? '[ \xa0\u202f]' : `\\u${thousands.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return ['.', ',']
    .filter((each) => each !== thousands && each === (point ?? each))
    .map((each) => ({ point: each, grouped: new RegExp(`^[+-]?\\d+(?:${mark}\\d+)+(?:[${each}]\\d+)?$`) }));
}

/** The readings of numbers of an unknown type. */
export function guessedNumbers(options: ReadOptions): Reading[] {
  const types = options.candidateTypes?.filter(isNumber).sort((a, b) => rankOf(a) - rankOf(b)) ?? GUESSED_TYPES;
  // JSON has no codes among its numbers.
  const isCode = (text: string) => options.format !== 'json' && CODE_TEXT.test(text);
  return stylesWith(options).flatMap((style) =>
    types.map((type) => numberReading(type, style, (text) => holds(type, text) && !isCode(text))),
  );
}

/** The readings of numbers of a given type. Unless asked, none takes `1.234` in an integer column for a thousand. */
export function declaredNumbers(type: SqlType, options: ReadOptions): Reading[] {
  const isAsked = (options.decimalSeparator ?? options.thousands) !== undefined;
  const styles = isInteger(type) && !isAsked ? STYLES.slice(0, 1) : stylesWith(options);
  return styles.map((style) => numberReading(type, style));
}
