import { NUMERAL_BYTES } from '../../prebuilt/abi.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { reliableDigits } from '../../types/forms/float.ts';
import { DOUBLE, REAL } from '../../types.ts';
import { latestOf } from '../operation.ts';
import { type NumberElement, type NumberTemplate, parseNumberTemplate } from './number-template.ts';
import { assemble, type Step } from './template-program.ts';
import { ordinalSuffix } from './write-date.ts';

/** The kinds of step that write a number. */
export const NUMBER_STEP = {
  /** The first word, or for a negative number the second. */
  text: 0,
  /** The next digit or the point. The first that is shown has such a word before it. */
  place: 1,
  comma: 2,
  /** Ten words for each of four powers of ten, filled up to `digits` characters. One more is for any other number. */
  roman: 3,
  /** The word that the last two digits pick. */
  ordinal: 4,
} as const;

/**
 * `floatDigits` is how many digits are shown at most, unless more stand before the point; 0 for an exact number.
 * `firstZero` is the first place that shows a leading zero, and `leastDecimals` is how many of those FM keeps.
 */
export const NUMBER_SETTINGS = [
  'mostBytes',
  'wholeDigits',
  'decimals',
  'shift',
  'floatDigits',
  'isTrimmed',
  'firstZero',
  'leastDecimals',
  'isScientific',
] as const;

const ROMAN_DIGITS = ['', 'a', 'aa', 'aaa', 'ab', 'b', 'ba', 'baa', 'baaa', 'ac'];
const ROMAN_WIDTH = 15;

const romanWords = (): string[] => [
  ...['IVX', 'XLC', 'CDM', 'M'].flatMap((letters) =>
    ROMAN_DIGITS.map((digit) => digit.replace(/./g, (letter) => letters.charAt('abc'.indexOf(letter)))),
  ),
  '#'.repeat(ROMAN_WIDTH),
];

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

const bySign = (positive: string, negative = positive): Step => ({
  kind: NUMBER_STEP.text,
  words: [positive, negative],
});

function stepsOf(template: NumberTemplate): Step[] {
  const { elements, keys, places, wholeDigits, decimals } = template;
  // Only a number that is not finite needs this step.
  if (keys.has('EEEE')) return [bySign(` ${'#'.repeat(wholeDigits)}.${'#'.repeat(decimals + 4)}`)];
  const blank = keys.has('FM') ? '' : ' ';
  const [[before, after], [beforeNegative, afterNegative]] = [false, true].map((each) => signsAround(each, template));
  let placed = 0;
  return elements.flatMap(({ key, text }: NumberElement): Step | Step[] => {
    const inCase = (word: string) => (text === key ? word.toUpperCase() : word.toLowerCase());
    switch (key) {
      case undefined:
        return bySign(text);
      case '9':
      case '0':
      case '.': {
        if (keys.has('RN')) return [];
        const place = { kind: NUMBER_STEP.place, words: [before, beforeNegative] };
        return ++placed === places.length ? [place, bySign(after, afterNegative)] : place;
      }
      case ',':
        return { kind: NUMBER_STEP.comma };
      case 'L':
        return bySign(' ');
      case 'MI':
        return bySign(blank, '-');
      case 'PL':
        return bySign('+', blank);
      case 'SG':
        return bySign('+', '-');
      case 'RN':
        return { kind: NUMBER_STEP.roman, digits: blank.length * ROMAN_WIDTH, words: romanWords().map(inCase) };
      case 'TH':
        if (keys.has('.') || keys.has('RN')) return [];
        return { kind: NUMBER_STEP.ordinal, words: Array.from({ length: 100 }, (_, at) => inCase(ordinalSuffix(at))) };
      default:
        return [];
    }
  });
}

function programOf(source: string, floatDigits: number): Preparation {
  const template = parseNumberTemplate(source);
  const { keys, places, wholeDigits, decimals, shift } = template;
  const firstZero = places.slice(0, wholeDigits).indexOf('0');
  const settings: Record<(typeof NUMBER_SETTINGS)[number], number> = {
    mostBytes: 3 * source.length + 2 * ROMAN_WIDTH,
    ...{ wholeDigits, decimals, shift, floatDigits },
    isTrimmed: Number(keys.has('FM')),
    firstZero: firstZero < 0 ? wholeDigits : firstZero,
    leastDecimals: places.lastIndexOf('0') - wholeDigits,
    isScientific: Number(keys.has('EEEE')),
  };
  const { constants } = assemble(
    stepsOf(template),
    NUMBER_SETTINGS.map((name) => settings[name]),
  );
  return { constants, scratchBytes: NUMERAL_BYTES };
}

/** `(number, template)`. */
function writer<Kind extends 'text' | 'f64'>(name: string, kind: Kind, floatDigits: number) {
  const prepared = latestOf((template) => programOf(template, floatDigits));
  return prebuiltOperation(
    {
      set: 'formats',
      name,
      parameters: [kind, 'constant'],
      result: 'text',
      prepare: ([template]) => prepared(String(template)),
    },
    { name: 'to_char' },
  );
}

/** Takes an exact number as text. */
export const WRITE_NUMERAL = writer('write_numeral', 'text', 0);

// A float is written by its binary value, so 2.675 is a little less than that.
export const WRITE_DOUBLE = writer('write_double', 'f64', reliableDigits(DOUBLE));
export const WRITE_REAL = writer('write_real', 'f64', reliableDigits(REAL));
