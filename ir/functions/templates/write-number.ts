import { formatDecimal, type Numeral, readNumeral, scaleNumeral, truncateNumeral } from '../../types/forms/exact.ts';
import { reliableDigits } from '../../types/forms/float.ts';
import type { SqlType } from '../../types.ts';
import { type NumberTemplate, parseNumberTemplate } from './number-template.ts';
import { ordinalSuffix } from './write-date.ts';

/** A number on its way into a template. */
interface Amount {
  /** Absent if the number is not finite. */
  readonly numeral: Numeral | undefined;
  readonly text: string;
  /** For a float, how many digits are shown at most, unless more stand before the point. */
  readonly floatDigits?: number;
}

/** The number's magnitude times 10^`scale`. The exact value of a float rounds its halves to even. */
function scaled(numeral: Numeral, scale: number, { floatDigits }: Amount): bigint {
  const magnitude = { ...numeral, negative: false };
  const rounded = scaleNumeral(magnitude, scale);
  if (!floatDigits || rounded % 2n === 0n) return rounded;
  const isHalf = /^50*$/.test(numeral.digits.slice(Math.max(0, numeral.digits.length + scale - numeral.scale)));
  return isHalf ? truncateNumeral(magnitude, scale) : rounded;
}

function scientific(amount: Amount, { wholeDigits, decimals }: NumberTemplate): string {
  const { numeral } = amount;
  if (!numeral) return ` ${'#'.repeat(wholeDigits)}.${'#'.repeat(decimals + 4)}`;
  let exponent = numeral.digits === '' ? 0 : numeral.digits.length - numeral.scale - 1;
  // Only a float moves its point again when rounding has made ten of it.
  if (amount.floatDigits && String(scaled(numeral, decimals - exponent, amount)).length > decimals + 1) exponent++;
  const mantissa = formatDecimal(scaled(numeral, decimals - exponent, amount), decimals);
  const power = `${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  return `${numeral.negative ? '-' : ' '}${mantissa}e${power}`;
}

const ROMAN_DIGITS = ['', 'a', 'aa', 'aaa', 'ab', 'b', 'ba', 'baa', 'baaa', 'ac'];
const ROMAN_LETTERS = 'IVXLCDM';
const ROMAN_WIDTH = 15;

function roman(amount: Amount): string {
  const { numeral } = amount;
  const value = numeral && !numeral.negative ? scaled(numeral, 0, amount) : 0n;
  if (value < 1n || value > 3999n) return '#'.repeat(ROMAN_WIDTH);
  const spell = (digit: string, power: number): string =>
    ROMAN_DIGITS[Number(digit)].replace(/./g, (letter) => ROMAN_LETTERS[2 * power + 'abc'.indexOf(letter)]);
  return [...String(value)].map((digit, at, all) => spell(digit, all.length - 1 - at)).join('');
}

/** The digits and the point to show, or `#` for each if they do not fit. */
function digitsOf(amount: Amount, { wholeDigits, decimals }: NumberTemplate): { digits: string; negative: boolean } {
  const { numeral, text, floatDigits } = amount;
  let digits = text.replace('-', '');
  let scale = decimals;
  if (numeral) {
    const room = floatDigits ? floatDigits - String(scaled(numeral, 0, amount)).length : decimals;
    scale = Math.max(0, Math.min(decimals, room));
    digits = formatDecimal(scaled(numeral, scale, amount), scale);
  }
  const negative = text.startsWith('-') && (floatDigits !== undefined || /[1-9]/.test(digits));
  const fits = digits.split('.')[0].length <= wholeDigits;
  return { digits: fits ? digits : `${'#'.repeat(wholeDigits)}.${'#'.repeat(scale)}`, negative };
}

/** What each of the template's places shows: a space before the number, and nothing after its end. */
function fillPlaces(digits: string, { keys, places, wholeDigits, decimals }: NumberTemplate): string[] {
  const [whole, fraction] = digits.split('.');
  const firstZero = places.slice(0, wholeDigits).indexOf('0');
  const required = places.lastIndexOf('0') - wholeDigits;
  const kept = keys.has('FM')
    ? fraction?.replace(/0+$/, '').padEnd(Math.min(required, fraction.length), '0')
    : fraction;
  const shown = whole === '0' && firstZero < 0 && decimals > 0 && kept !== '' ? '' : whole;
  const padded = shown.padStart(firstZero < 0 ? 0 : wholeDigits - firstZero, '0').padStart(wholeDigits);
  const text = kept === undefined ? padded : `${padded}.${kept}`;
  return Array.from(places, (_, at) => text.charAt(at));
}

/** The signs that cling to the number's first and last place. */
function signsAround(negative: boolean, { keys, elements }: NumberTemplate): readonly [string, string] {
  const blank = keys.has('FM') ? '' : ' ';
  if (keys.has('PR')) return negative ? ['<', '>'] : [blank, blank];
  if (keys.has('MI') || keys.has('SG')) return ['', ''];
  if (!keys.has('S')) return [negative ? '-' : blank, ''];
  const order = elements.map(({ key }) => (key?.length === 1 ? key : '')).join('');
  const sign = negative ? '-' : '+';
  return /^[^.]*S[^.]*[90]/.test(order) ? [sign, ''] : ['', sign];
}

function write(amount: Amount, template: NumberTemplate): string {
  const { elements, keys, places } = template;
  if (keys.has('EEEE')) return scientific(amount, template);
  const { digits, negative } = digitsOf(amount, template);
  const cells = keys.has('RN') ? [] : fillPlaces(digits, template);
  const first = cells.findIndex((cell) => cell !== ' ');
  const [before, after] = signsAround(negative, template);
  const blank = keys.has('FM') ? '' : ' ';
  let at = 0;
  const place = (): string => {
    const cell = cells[at] === ' ' ? blank : cells[at];
    return `${at === first ? before : ''}${cell}${++at === places.length ? after : ''}`;
  };
  const pieces = elements.map(({ key, text }) => {
    const inCase = (word: string) => (text === key ? word.toUpperCase() : word.toLowerCase());
    switch (key) {
      case undefined:
        return text;
      case '9':
      case '0':
      case '.':
        return at < cells.length ? place() : '';
      case ',':
        return /[^ .]/.test(cells[at - 1] ?? '') ? ',' : blank;
      case 'L':
        return ' ';
      case 'MI':
        return negative ? '-' : blank;
      case 'PL':
        return negative ? blank : '+';
      case 'SG':
        return negative ? '-' : '+';
      case 'RN':
        return inCase(roman(amount)).padStart(blank.length * ROMAN_WIDTH);
      case 'TH':
        if (negative || keys.has('.') || keys.has('RN') || !/^\d+$/.test(digits)) return '';
        return inCase(ordinalSuffix(Number(digits.slice(-2))));
      default:
        return '';
    }
  });
  return pieces.join('');
}

/** Writes an exact number, given as text, by a template. */
export function writeNumber(text: string, source: string): string {
  const template = parseNumberTemplate(source);
  const numeral = readNumeral(text);
  return write({ text, numeral: numeral && { ...numeral, scale: numeral.scale - template.shift } }, template);
}

/** Writes a float by its binary value, so 2.675 is a little less than that. */
export function writeFloat(number: number, source: string, type: SqlType): string {
  const template = parseNumberTemplate(source);
  const shifted = number * 10 ** template.shift;
  const value = type.kind === 'real' ? Math.fround(shifted) : shifted;
  const text = Object.is(value, -0) ? '-0' : value.toExponential(100);
  return write({ text, numeral: readNumeral(text), floatDigits: reliableDigits(type) }, template);
}
