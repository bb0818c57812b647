import { SinterError } from '../../errors.ts';
import { formatDecimal, readNumeral, scaleNumeral } from '../forms/exact.ts';
import { excerpt } from '../forms/invalid.ts';

/** Optional FM, plain text, an optional sign, digits and separators, decimals, and plain text. */
const TEMPLATE = /^(FM)?([$€£# ]*)(S?)([90,G]*)(?:[.D]([90]*))?([%$€£ ]*)$/i;

/** Right-aligns digits in their places. Places that are left over are blank, or zero from the first `0` on. */
function fillWhole(places: string, digits: string): string {
  const pending = [...digits];
  const firstZero = places.includes('0') ? places.indexOf('0') : places.length;
  let text = '';
  for (let at = places.length - 1; at >= 0 && (pending.length > 0 || at >= firstZero); at--) {
    text = (/\d/.test(places[at]) ? (pending.pop() ?? '0') : ',') + text;
  }
  return text;
}

/** Writes a number, given as text, by a template. One that has too many digits comes out as `#`. */
export function writeNumber(number: string, template: string): string {
  const match = TEMPLATE.exec(template);
  const numeral = readNumeral(number);
  if (!match || !numeral) {
    const supported = 'finite numbers, and FM, S, 9, 0, commas and a point';
    throw new SinterError(
      'UNSUPPORTED',
      `to_char of ${number} with ${excerpt(template)} is not supported: only ${supported}`,
    );
  }
  const [, trimmed, prefix, signed, places, decimals, suffix] = match;
  const scale = decimals?.length ?? 0;
  const rounded = scaleNumeral(numeral, scale);
  const [wholeDigits, fractionDigits = ''] = formatDecimal(rounded < 0n ? -rounded : rounded, scale).split('.');
  const digits = wholeDigits === '0' && scale > 0 ? '' : wholeDigits;
  const fits = digits.length <= places.replace(/\D/g, '').length;
  const required = trimmed
    ? Math.max((decimals ?? '').lastIndexOf('0') + 1, fractionDigits.replace(/0+$/, '').length)
    : scale;
  const fraction = fits ? fractionDigits.slice(0, required) : '#'.repeat(scale);
  const filled = fits ? fillWhole(places, digits) : places.replace(/\d/g, '#').replace(/g/gi, ',');
  const whole = filled === '' && fraction === '' ? '0' : filled;
  const sign = rounded < 0n ? '-' : signed ? '+' : '';
  const point = decimals === undefined || (scale === 0 && !trimmed) ? '' : '.';
  return prefix + (sign + whole).padStart(trimmed ? 0 : places.length + 1) + point + fraction + suffix;
}
