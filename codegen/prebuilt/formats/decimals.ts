import { REAL_TO_DECIMAL } from '../../../ir/functions/typing/number-casts.ts';
import { reliableDigits } from '../../../ir/types/forms/float.ts';
import { REAL } from '../../../ir/types.ts';
import { appendDigit, Wide } from '../../values/wide.ts';
import { i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { byteOf } from '../characters.ts';
import { implement } from '../definition.ts';
import { loadDouble, Numeral, roundNumeral } from './numeral.ts';

/** The constants are the decimal's scale and its number of digits. */
export const realToDecimal = implement(REAL_TO_DECIMAL, (site, [value]) => {
  const { code } = site;
  const [scale, precision] = [0, 4].map((offset) => memory.i32(site.constants, offset).value);
  const numeral = new Numeral(code, site.scratch);
  const digits = numeral.get('point').add(scale);
  loadDouble(site, value);
  site.decline(numeral.get('isFinite').not());
  site.call(roundNumeral, site.scratch, i32(reliableDigits(REAL)), i32(1));
  site.call(roundNumeral, site.scratch, digits, i32(0));
  site.decline(digits.gt(precision));
  const [low, high] = [code.variable('low', i64(0)), code.variable('high', i64(0))];
  code.for('digit', 0, code.let('digits', digits.max(0)), 1, (nth) => {
    appendDigit(code, low, high, numeral.digit(nth).sub(byteOf('0')).to(64));
  });
  const sign = code.let('sign', i64(0).sub(numeral.get('isNegative').to(64)));
  return new Wide(low.xor(sign), high.xor(sign)).sub(new Wide(sign, sign));
});
