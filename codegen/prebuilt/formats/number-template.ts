import {
  NUMBER_SETTINGS,
  NUMBER_STEP,
  WRITE_DOUBLE,
  WRITE_NUMERAL,
  WRITE_REAL,
} from '../../../ir/functions/templates/write-number.ts';
import type { Text } from '../../values/native.ts';
import { f64 } from '../../wasm/float.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { byteOf } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import { Site } from '../site.ts';
import { type CurrentStep, eachStep, settingOf } from '../templates/template-steps.ts';
import { loadDouble, loadNumeral, Numeral, roundNumeral } from './numeral.ts';
import { putDecimals, putExponent, putRepeated } from './spelling.ts';

const [SPACE, ZERO, POINT, OVERFLOW] = [...' 0.#'].map((character) => i32(byteOf(character)));

const setting = (site: Site, name: (typeof NUMBER_SETTINGS)[number]): I32 =>
  settingOf(site, NUMBER_SETTINGS.indexOf(name));

/** The exact value of a float rounds its halves to even. */
const round = (site: Site, kept: I32): I32 =>
  site.call(roundNumeral, site.scratch, kept, setting(site, 'floatDigits').ne(0));

function writeScientific(site: Site, numeral: Numeral, output: Output): void {
  const { code } = site;
  const [point, decimals] = [numeral.get('point'), setting(site, 'decimals')];
  const unrounded = code.let('unrounded', point);
  round(site, decimals.add(1));
  // Only a float moves its point again when rounding has made ten of it.
  const wholeDigits = code.let(
    'wholeDigits',
    select(setting(site, 'floatDigits'), i32(1), point.sub(unrounded).add(1)),
  );
  output.put(select(numeral.get('isNegative'), i32(byteOf('-')), SPACE));
  code.for('digit', 0, wholeDigits, 1, (nth) => output.put(numeral.digit(nth)));
  putDecimals(output, numeral, wholeDigits, decimals);
  putExponent(code, output, select(numeral.get('count'), point.sub(wholeDigits), i32(0)));
}

/** Rounds a finite number to the template's decimals, or a float to its reliable ones, and returns how many those are. */
function roundToScale(site: Site, numeral: Numeral): I32 {
  const { code } = site;
  const [point, scale] = [numeral.get('point'), code.variable('scale', setting(site, 'decimals'))];
  code.when(numeral.get('isFinite'), () => {
    code.when(setting(site, 'floatDigits'), () => {
      const nines = code.variable('nines', i32(0));
      code.while('each_nine', numeral.digit(nines).eq(byteOf('9')), () => nines.set(nines.add(1)));
      const gainsDigit = nines.ge(point).and(numeral.digit(point).ge(byteOf('5')));
      scale.set(scale.min(setting(site, 'floatDigits').sub(point.add(gainsDigit).max(1))).max(0));
    });
    round(site, point.add(scale));
  });
  return scale;
}

/** What each of the template's places shows: a space before the number, 0 after its end, and `#` if it does not fit. */
function placesOf(site: Site, numeral: Numeral, scale: I32, fits: I32): (place: I32) => I32 {
  const { code } = site;
  const [point, wholeDigits, firstZero] = [
    numeral.get('point'),
    setting(site, 'wholeDigits'),
    setting(site, 'firstZero'),
  ];
  const hasPoint = code.let('hasPoint', fits.not().or(scale.ne(0).and(numeral.get('isFinite'))));
  const needed = numeral.get('count').sub(point).max(setting(site, 'leastDecimals')).min(scale).max(0);
  const decimals = code.let('decimals', select(setting(site, 'isTrimmed').and(fits), needed, scale));
  const hidesZero = setting(site, 'decimals')
    .ne(0)
    .and(hasPoint.not().or(decimals.ne(0)));
  const first = code.let('first', select(fits, wholeDigits.sub(point.max(hidesZero.not())).min(firstZero), i32(0)));
  return (place) => {
    const past = code.let('past', place.sub(wholeDigits));
    const digit = select(fits, numeral.digit(code.let('position', point.add(past).sub(past.gt(0)))), OVERFLOW);
    const inFraction = select(hasPoint.and(past.le(decimals)), select(past, digit, POINT), i32(0));
    return code.let('shown', select(past.ge(0), inFraction, select(place.lt(first), SPACE, digit)));
  };
}

function writeRoman({ code }: Site, numeral: Numeral, output: Output, { field, word }: CurrentStep): void {
  const point = numeral.get('point');
  const digit = (power: number) => numeral.digit(point.sub(power + 1)).sub(ZERO);
  const isInRange = point
    .sub(1)
    .ltU(4)
    .and(digit(3).ltU(4))
    .and(numeral.get('isFinite'))
    .and(numeral.get('isNegative').not());
  const writeLetters = () => {
    const words = [3, 2, 1, 0].map((power) => word(digit(power).add(10 * power)));
    putRepeated(
      code,
      output,
      SPACE,
      words.reduce((gap, { length }) => gap.sub(length), field('digits')),
    );
    for (const each of words) output.append(each);
  };
  code.when(isInRange, writeLetters, () => output.append(word(i32(40))));
}

function writeSteps(site: Site, numeral: Numeral, output: Output): void {
  const { code } = site;
  const [point, isNumber] = [numeral.get('point'), numeral.get('isFinite')];
  const scale = roundToScale(site, numeral);
  const fits = code.let('fits', point.max(1).le(setting(site, 'wholeDigits')));
  const isNegative = code.let(
    'isNegative',
    numeral.get('isNegative').and(setting(site, 'floatDigits').or(numeral.get('count')).ne(0)),
  );
  const shownAt = placesOf(site, numeral, scale, fits);
  const [place, hasBegun, followsDigit] = ['place', 'hasBegun', 'followsDigit'].map((name) =>
    code.variable(name, i32(0)),
  );
  const putBlank = () => code.when(setting(site, 'isTrimmed').not(), () => output.put(SPACE));
  const writers: Record<keyof typeof NUMBER_STEP, (step: CurrentStep) => void> = {
    text: ({ word }) => output.append(word(isNegative)),
    place({ word }) {
      const shown = shownAt(place);
      code.when(shown.eq(SPACE), putBlank, () => {
        code.when(hasBegun.not(), () => output.append(word(isNegative)));
        hasBegun.set(i32(1));
        code.when(shown, () => output.put(shown));
      });
      followsDigit.set(shown.gt(SPACE).and(shown.ne(POINT)));
      place.set(place.add(1));
    },
    comma: () => code.when(followsDigit, () => output.put(byteOf(',')), putBlank),
    roman: (step) => writeRoman(site, numeral, output, step),
    ordinal({ word }) {
      const [tens, units] = [2, 1].map((back) => numeral.digit(point.sub(back)).sub(ZERO));
      code.when(fits.and(isNumber).and(isNegative.not()), () => output.append(word(tens.mul(10).add(units))));
    },
  };
  eachStep(site, (step) => {
    const kind = code.let('kind', step.field('kind'));
    for (const [name, write] of Object.entries(writers))
      code.when(kind.eq(NUMBER_STEP[name as keyof typeof NUMBER_STEP]), () => write(step));
  });
}

/** Writes the site's numeral, and returns the end of the output. */
const writeNumber = routine('write_number', ['site'], (code, [address], module) => {
  const site = new Site(code, module, address);
  const [numeral, output] = [new Numeral(code, site.scratch), site.output()];
  output.reserve(code.let('most', setting(site, 'mostBytes')));
  code.when(
    setting(site, 'isScientific').and(numeral.get('isFinite')),
    () => writeScientific(site, numeral, output),
    () => writeSteps(site, numeral, output),
  );
  return output.at;
});

const written = (site: Site): Text => site.output(site.call(writeNumber, site.address)).finish();

export const NUMBER_WRITERS = [
  implement(WRITE_NUMERAL, (site, [text]) => {
    loadNumeral(site, text);
    const numeral = new Numeral(site.code, site.scratch);
    const moves = numeral.get('isFinite').and(numeral.get('count').ne(0));
    numeral.set({ point: numeral.get('point').add(setting(site, 'shift').mul(moves)) });
    return written(site);
  }),
  ...[WRITE_DOUBLE, WRITE_REAL].map((operation) =>
    implement(operation, (site, [value]) => {
      const factor = site.code.variable('factor', f64(1));
      site.code.for('zero', 0, setting(site, 'shift'), 1, () => factor.set(factor.mul(10)));
      loadDouble(site, operation === WRITE_REAL ? value.mul(factor).roundedToFloat() : value.mul(factor));
      return written(site);
    }),
  ),
];
