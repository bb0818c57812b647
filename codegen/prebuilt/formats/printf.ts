import { ALIGN } from '../../../ir/functions/templates/filled-template.ts';
import { MAX_PRECISION, PRINT_FLOAT, PRINT_NUMERAL, STYLE } from '../../../ir/functions/templates/printf.ts';
import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import type { Text } from '../../values/native.ts';
import { countCharacters } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { byteOf } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import { Site } from '../site.ts';
import { loadDouble, loadNumeral, Numeral, roundNumeral } from './numeral.ts';
import { putDecimals, putExponent, putRepeated } from './spelling.ts';

const SPACE = byteOf(' ');
const USUAL_PRECISION = 6;

const isLetterOf = (style: I32, letter: string): I32 => style.shrU(STYLE.letter).and(0xff).eq(byteOf(letter));

/** Rounds the numeral, and tells which of its digits are shown. The point follows `wholeEnd` of them. */
function layOut(site: Site, numeral: Numeral, style: I32, precision: I32) {
  const { code } = site;
  const [isFixed, isGeneral] = [isLetterOf(style, 'f'), isLetterOf(style, 'g')];
  const [point, count] = [numeral.get('point'), numeral.get('count')];
  const [decimals, hasExponent] = [code.variable('decimals', i32(0)), code.variable('hasExponent', i32(0))];
  const least = code.variable('least', i32(1));
  const exponent = select(count, point.sub(1), i32(0));
  const wholeEnd = select(hasExponent, i32(1), point);
  const roundFloat = () => {
    decimals.set(select(precision.lt(0), i32(USUAL_PRECISION), precision).sub(isGeneral).max(0));
    site.call(roundNumeral, numeral.address, decimals.add(select(isFixed, point, i32(1))), i32(1));
    hasExponent.set(isFixed.not());
    code.when(isGeneral, () => {
      hasExponent.set(exponent.lt(-4).or(exponent.gt(decimals)));
      const all = decimals.sub(select(hasExponent, i32(0), exponent));
      decimals.set(select(style.and(1 << STYLE.isAlternative), all, count.sub(wholeEnd).max(0)));
    });
  };
  code.when(numeral.get('isFinite'), () =>
    code.when(isFixed.or(isGeneral).or(isLetterOf(style, 'e')), roundFloat, () => least.set(precision.max(1))),
  );
  const end = code.let('wholeEnd', select(numeral.get('isFinite'), wholeEnd, i32('inf'.length)));
  return { wholeEnd: end, wholeDigits: code.let('wholeDigits', end.max(least)), decimals, hasExponent, exponent };
}

/** Writes the site's numeral, and returns the end of the output. */
const print = routine(
  'print_number',
  ['site', 'at', 'style', 'width', 'precision'],
  (code, [address, at, style, width, precision], module) => {
    const site = new Site(code, module, address);
    const numeral = new Numeral(code, site.scratch);
    const { wholeEnd, wholeDigits, decimals, hasExponent, exponent } = layOut(site, numeral, style, precision);
    const sign = code.let(
      'sign',
      select(numeral.get('isNegative'), i32(byteOf('-')), style.shrU(STYLE.sign).and(0xff)),
    );
    const separator = code.let('separator', style.shrU(STYLE.separator).and(0xff));
    const ofBase = isLetterOf(style, 'o').add(isLetterOf(style, 'x').or(isLetterOf(style, 'b')).shl(1));
    const prefix = code.let('prefix', select(style.and(1 << STYLE.isAlternative), ofBase, i32(0)));
    const lengths = [
      sign.ne(0),
      prefix,
      wholeDigits.add(select(separator, wholeDigits.sub(1).divU(3), i32(0))),
      decimals.add(decimals.ne(0)),
      hasExponent.mul(exponent.abs().geU(100).add('e+00'.length)),
    ];
    const length = code.let(
      'length',
      lengths.reduce((sum, each) => sum.add(each)),
    );
    const hasZeros = style.and(1 << STYLE.hasZeros);
    const output = site.output(at);
    output.reserve(length.max(width.abs()));
    putRepeated(code, output, SPACE, select(hasZeros, i32(0), width.sub(length)));
    code.when(sign, () => output.put(sign));
    code.when(prefix, () => output.put(byteOf('0')));
    code.when(prefix.eq(2), () => output.put(style.shrU(STYLE.letter)));
    putRepeated(code, output, byteOf('0'), select(hasZeros, width.sub(length), i32(0)));
    code.for('digit', 0, wholeDigits, 1, (nth) => {
      const left = code.let('left', wholeDigits.sub(nth));
      code.when(separator.ne(0).and(nth.ne(0)).and(left.remU(3).not()), () => output.put(separator));
      // This bit makes a letter small, and leaves a digit as it is.
      output.put(numeral.digit(wholeEnd.sub(left)).or(0x20));
    });
    putDecimals(output, numeral, wholeEnd, decimals);
    code.when(hasExponent, () => putExponent(code, output, exponent));
    putRepeated(code, output, SPACE, i32(0).sub(width).sub(length));
    return output.at;
  },
);

/** Writes the numeral that was loaded last. */
export function appendNumeral(site: Site, output: Output, style: I32, width: I32, precision: I32): void {
  output.at.set(site.call(print, site.address, output.at, style, width, precision));
}

function printed(site: Site, [style, width, precision]: readonly I32[]): Text {
  site.decline(precision.gt(MAX_PRECISION).or(width.abs().gtU(MAX_BUILT_LENGTH)));
  const output = site.output();
  appendNumeral(site, output, style, width, precision);
  return output.finish();
}

/** Fills with spaces on the left, or for a negative width on the right. */
export function appendAligned(site: Site, output: Output, text: Text, width: I32): void {
  const { code } = site;
  const gap = code.let(
    'gap',
    width
      .abs()
      .sub(site.call(countCharacters, text.address, text.length))
      .max(0),
  );
  output.reserve(text.length.add(gap));
  putRepeated(code, output, SPACE, gap.mul(width.gt(0)));
  output.append(text);
  putRepeated(code, output, SPACE, gap.mul(width.lt(0)));
}

const align = implement(ALIGN, (site, [text, width]) => {
  site.decline(width.abs().gtU(MAX_BUILT_LENGTH));
  const output = site.output();
  appendAligned(site, output, text, width);
  return output.finish();
});

export const PRINTING_FUNCTIONS = [
  align,
  implement(PRINT_NUMERAL, (site, [text, ...manner]) => {
    loadNumeral(site, text);
    return printed(site, manner);
  }),
  implement(PRINT_FLOAT, (site, [value, ...manner]) => {
    loadDouble(site, value);
    return printed(site, manner);
  }),
];
