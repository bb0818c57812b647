import { countCharacters, sliceCharacters } from '../../characters.ts';
import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { checkPatternLength, checkTextLength } from '../../long-text.ts';
import { type Datum, formatScalar } from '../../scalar.ts';
import { type SqlType, typeName, VARCHAR } from '../../types.ts';
import type { ScalarContext, ScalarEntry } from '../definition.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, textLiteral } from '../typing/constants.ts';
import { isFloat, isInteger, isNumber, scaleOf } from '../typing/type-classes.ts';

const SPECIFIER = /%(?:(\d+)\$)?([-+ #0,'_]*)(\*|\d*)(?:\.(\*|\d*))?[hlLzjt]*(.?)/gs;

const BASES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, x: 16, o: 8, b: 2 };
const MAX_PRECISION = 1000;
const MAX_JOINED = 16;

/** A number's absolute value as a fraction. A float's is exact too. */
function fractionOf(value: Datum, type: SqlType): [bigint, bigint] {
  let [scaled, denominator] = [isFloat(type) ? Math.abs(Number(value)) : BigInt(value), 10n ** BigInt(scaleOf(type))];
  for (; typeof scaled === 'number' && !Number.isInteger(scaled); scaled *= 2) denominator *= 2n;
  return [BigInt(scaled < 0 ? -scaled : scaled), denominator];
}

/** The digits up to some decimal places, which may be negative. Halves go to even, as in C. */
function digitsTo([numerator, denominator]: [bigint, bigint], places: number): string {
  const power = 10n ** BigInt(Math.abs(places));
  const [n, d] = places < 0 ? [numerator, denominator * power] : [numerator * power, denominator];
  return String(n / d + BigInt(2n * (n % d) + ((n / d) & 1n) > d));
}

function pointed(digits: string, places: number): string {
  const padded = digits.padStart(places + 1, '0');
  return places > 0 ? `${padded.slice(0, -places)}.${padded.slice(-places)}` : padded;
}

function floatDigits(fraction: [bigint, bigint], kind: string, precision: number, keepsZeros: boolean): string {
  if (kind === 'f') return pointed(digitsTo(fraction, precision), precision);
  const places = kind === 'g' ? Math.max(precision - 1, 0) : precision;
  let exponent = fraction[0] === 0n ? 0 : String(fraction[0]).length - String(fraction[1]).length - 1;
  while (digitsTo(fraction, places - exponent).length > places + 1) exponent++;
  const digits = digitsTo(fraction, places - exponent);
  const trimmed = (text: string) => (kind === 'g' && !keepsZeros ? text.replace(/\.0*$|(\.\d*?)0+$/, '$1') : text);
  if (kind === 'g' && exponent >= -4 && exponent <= places) return trimmed(pointed(digits, places - exponent));
  return `${trimmed(pointed(digits, places))}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

/** A value's sign and prefix, and the rest of it. Zeros that fill the width go between them. */
function converted(value: Datum, type: SqlType, letter: string, flags: string, precision?: number): [string, string] {
  const kind = letter.toLowerCase();
  if (kind === 's') return ['', sliceCharacters(formatScalar(type, value), 0, precision)];
  const isWhole = isInteger(type) || type.kind === 'boolean';
  if (kind === 'c' && isWhole && Number(value) > 0 && Number(value) < 0xd800)
    return ['', String.fromCharCode(Number(value))];
  if (kind in BASES ? !isWhole : !/[efg]/.test(kind) || !isNumber(type)) {
    throw invalidArgument(`printf cannot write a ${typeName(type)} as %${letter}`);
  }
  if ((precision ?? 0) > MAX_PRECISION) throw invalidArgument(`printf writes at most ${MAX_PRECISION} digits`);
  const sign = Number(value) < 0 || Object.is(value, -0) ? '-' : (/\+/.exec(flags) ?? / /.exec(flags) ?? [''])[0];
  const prefix = flags.includes('#') && BASES[kind] !== 10 && kind in BASES ? `0${kind.replace('o', '')}` : '';
  let digits = Number.isNaN(value) ? 'nan' : 'inf';
  if (kind in BASES)
    digits = fractionOf(value, type)[0]
      .toString(BASES[kind])
      .padStart(precision ?? 0, '0');
  else if (Number.isFinite(Number(value)))
    digits = floatDigits(fractionOf(value, type), kind, precision ?? 6, flags.includes('#'));
  const [separator] = /[,'_]/.exec(flags) ?? [];
  if (separator) digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, separator));
  return letter === kind ? [sign + prefix, digits] : [sign + prefix.toUpperCase(), digits.toUpperCase()];
}

const PRINTF: Operation = {
  name: 'printf',
  evaluate(values, { args }) {
    const template = String(values[0]);
    checkPatternLength(template);
    let [next, written] = [0, 0];
    const take = (at = ++next): [Datum, SqlType] => {
      if (at < 1 || at >= values.length) throw invalidArgument(`printf has no argument ${at}`);
      return [values[at] ?? '', args[at].type];
    };
    const count = (text: string): number => Number(text === '*' ? take()[0] : text);
    return template.replace(SPECIFIER, (whole, position, flags: string, widthText, precisionText, letter: string) => {
      if (whole === '%%') return '%';
      const [width, precision] = [count(widthText), precisionText === undefined ? undefined : count(precisionText)];
      const [prefix, body] = converted(...take(position && Number(position)), letter, flags, precision);
      written += Math.max(Math.abs(width), body.length);
      checkTextLength(written);
      const gap = Math.max(0, Math.abs(width) - prefix.length - countCharacters(body));
      if (flags.includes('-') || width < 0) return prefix + body + ' '.repeat(gap);
      return flags.includes('0') && letter !== 's' ? prefix + '0'.repeat(gap) + body : ' '.repeat(gap) + prefix + body;
    });
  },
};

/** A constant format of bare `%s` and `%d` is a concatenation, which is compiled. */
function printed(args: readonly Expr[], { apply }: ScalarContext): Expr {
  const [format, ...values] = args;
  const text = constantOf(format)?.value;
  const pieces = typeof text === 'string' ? text.split(/%([sd])/) : [];
  const isBare = (piece: string, at: number) =>
    at % 2 ? piece === 's' || isInteger(values[at >> 1].type) : !piece.includes('%');
  if (pieces.length !== 2 * values.length + 1 || values.length > MAX_JOINED || !pieces.every(isBare))
    return call(PRINTF, VARCHAR, ...args);
  return pieces
    .map((piece, at) => (at % 2 ? convert(values[at >> 1], VARCHAR) : textLiteral(piece)))
    .reduce((joined, piece) => apply('||', [joined, piece]));
}

export const PRINTING: readonly ScalarEntry[] = [
  {
    names: ['printf'],
    description:
      'Puts values in place of `%s`, `%d`, `%f`, `%e`, `%g`, `%x`, `%o`, `%b` and `%c`, with flags, widths and precisions as in C. The flag `,` separates thousands.',
    example: ["printf('%s: %,d (%05.1f%%)', 'late', 12345, 7.31)", 'late: 12,345 (007.3%)'],
    overloads: [{ params: [VARCHAR, 'any'], required: 1, variadic: true, build: printed }],
  },
];
