import { invalidArgument } from '../../errors.ts';
import type { Operation } from '../../expressions/expression.ts';
import { checkedFloat } from '../../expressions/primitives/float.ts';
import { BOOLEAN, DOUBLE, descriptionOf, INTEGER, REAL } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { between, direct, operation, TOTAL } from '../operation.ts';

const SMALLEST = { double: Number.MIN_VALUE, real: 2 ** -149 };

/** The floats of one sign ascend with the integers that their bits spell. */
const nextAfter = (kind: 'double' | 'real') =>
  operation(
    'nextafter',
    (from: number, toward: number) => {
      if (Number.isNaN(from - toward) || from === toward) return from === toward ? toward : Number.NaN;
      if (from === 0) return Math.sign(toward) * SMALLEST[kind];
      const step = from < toward === from > 0 ? 1 : -1;
      const value = kind === 'real' ? Float32Array.of(from) : Float64Array.of(from);
      if (kind === 'real') new Int32Array(value.buffer)[0] += step;
      else new BigInt64Array(value.buffer)[0] += BigInt(step);
      return value[0];
    },
    TOTAL,
  );

/** From here on, Stirling's series is good to the last digits. */
const STIRLING_FROM = 16;

/** The logarithm of the gamma function's absolute value. A negative argument is reflected, and a small one moved up. */
function logGamma(x: number): number {
  if (x <= 0 && Number.isInteger(x)) throw invalidArgument(`the gamma function is not defined for ${x}`);
  if (!Number.isFinite(x)) return Math.abs(x);
  if (x < 0) return Math.log(Math.PI / Math.abs(Math.sin(Math.PI * (x % 2)))) - logGamma(1 - x);
  if (Number.isInteger(x) && x <= STIRLING_FROM) return Math.log(gamma(x));
  let [z, product] = [x, 1];
  while (z < STIRLING_FROM) product *= z++;
  const w = 1 / (z * z);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / z;
  return (z - 0.5) * Math.log(z) - z + Math.log(2 * Math.PI) / 2 + series - Math.log(product);
}

function gamma(x: number): number {
  if (!Number.isInteger(x) || x < 1 || x > 171) {
    return checkedFloat(DOUBLE, (x < 0 && Math.floor(x) % 2 ? -1 : 1) * Math.exp(logGamma(x)), x);
  }
  let product = 1n;
  for (let factor = 2n; factor < x; factor++) product *= factor;
  return Number(product);
}

const BIT_COUNT: Operation = {
  name: 'bit_count',
  ...between(0, 64),
  evaluate([value], { args: [{ type }] }) {
    const bits = BigInt.asUintN(8 * descriptionOf(type).physical.bytes, BigInt(value ?? 0));
    return bits.toString(2).replaceAll('0', '').length;
  },
};

export const SPECIAL_NUMBERS: readonly ScalarEntry[] = [
  {
    names: ['gamma'],
    description: 'The gamma function, which for a whole number is the factorial of one less.',
    example: ['gamma(5)', '24'],
    overloads: [direct([DOUBLE], DOUBLE, operation('gamma', gamma))],
  },
  {
    names: ['lgamma'],
    description: 'The logarithm of its absolute value.',
    example: ['lgamma(2)', '0'],
    overloads: [direct([DOUBLE], DOUBLE, operation('lgamma', logGamma))],
  },
  {
    names: ['nextafter'],
    description: 'The next float after the first argument, in the direction of the second.',
    example: ['nextafter(1, 2)', '1.0000000000000002'],
    overloads: [direct([DOUBLE, DOUBLE], DOUBLE, nextAfter('double')), direct([REAL, REAL], REAL, nextAfter('real'))],
  },
  {
    names: ['signbit'],
    description: 'Whether a number is negative or -0.',
    example: ["signbit('-0'::double)", 'true'],
    overloads: [
      direct(
        [DOUBLE],
        BOOLEAN,
        operation('signbit', (x: number) => +(x < 0 || Object.is(x, -0)), TOTAL),
      ),
    ],
  },
  {
    names: ['bit_count'],
    description: "How many of an integer's bits are set.",
    example: ['bit_count(13)', '3'],
    overloads: [direct(['integer'], INTEGER, BIT_COUNT)],
  },
];
