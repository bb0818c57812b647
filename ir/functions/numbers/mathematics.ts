import { invalidArgument } from '../../errors.ts';
import { call, compare } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { divisionByZero } from '../../expressions/primitives/exact.ts';
import { checkedFloat, FLOAT_MULTIPLY, FLOAT_SQRT } from '../../expressions/primitives/float.ts';
import { HOST_MATH, type HostMathName } from '../../expressions/primitives/host-math.ts';
import { DOUBLE } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { between, direct, ofHostMath, operation } from '../operation.ts';
import { constantOf, doubleLiteral, isRepeatable } from '../typing/constants.ts';
import { decimalWith } from '../typing/type-classes.ts';

/** A function of doubles that fails, as PostgreSQL's do, where JavaScript's would give NaN or an infinity. */
function partial(name: string, compute: (...operands: number[]) => number, hostMath?: HostMathName): Operation {
  const checked = (...operands: number[]) => {
    const result = compute(...operands);
    if (Number.isNaN(result) && !operands.some(Number.isNaN)) {
      throw invalidArgument(`${name} is not defined for ${operands.join(' and ')}`);
    }
    return checkedFloat(DOUBLE, result, operands[0], operands[1]);
  };
  return operation(name, checked, { hostMath });
}

const POWER = partial('power', HOST_MATH.power, 'power');

/** A square is the usual power, and one multiplication gives the same double. */
const raised = (base: Expr, exponent: Expr): Expr =>
  constantOf(exponent)?.value === 2 && isRepeatable(base)
    ? call(FLOAT_MULTIPLY, DOUBLE, base, base)
    : call(POWER, DOUBLE, base, exponent);

function unary(name: HostMathName, description: string, example: [string, string]): ScalarEntry {
  const overloads = [direct([DOUBLE], DOUBLE, partial(name, HOST_MATH[name], name))];
  return { names: [name], description, example, overloads };
}

function logarithmOf(name: string, hostMath: 'log' | 'log2' | 'log10'): Operation {
  const ofPositive = (value: number) => (value === 0 ? Number.NaN : HOST_MATH[hostMath](value));
  return partial(name, ofPositive, hostMath);
}

export const NATURAL_LOGARITHM = logarithmOf('ln', 'log');

const logarithm = (name: string, hostMath: 'log2' | 'log10'): Overload<unknown> =>
  direct([DOUBLE], DOUBLE, logarithmOf(name, hostMath));

function logarithmTo(base: number, value: number): number {
  if (base === 1) throw divisionByZero();
  return HOST_MATH.logarithmTo(base, value);
}

export const EXACT_SIGN = operation(
  'sign',
  (value: number | bigint) => BigInt(Math.sign(Number(value))),
  between(-1, 1),
);
const FLOAT_SIGN = ofHostMath('sign', 'sign');

export const MATHEMATICS: readonly ScalarEntry[] = [
  {
    names: ['sign'],
    description: '-1, 0 or 1.',
    example: ['sign(-8.4)', '-1'],
    overloads: [direct(['exact'], decimalWith(1, 0), EXACT_SIGN), direct([DOUBLE], DOUBLE, FLOAT_SIGN)],
  },
  {
    names: ['isnan'],
    description: 'Whether a number is NaN.',
    example: ["isnan('NaN'::double)", 'true'],
    overloads: [{ params: [DOUBLE], build: ([value]) => compare('=', value, doubleLiteral(Number.NaN)) }],
  },
  {
    names: ['sqrt', '|/'],
    description: 'The square root.',
    example: ['sqrt(2.25)', '1.5'],
    overloads: [direct([DOUBLE], DOUBLE, FLOAT_SQRT)],
  },
  unary('cbrt', 'The cube root.', ['cbrt(27)', '3']),
  {
    names: ['power', 'pow', '^'],
    description: 'Raises to a power.',
    example: ['2 ^ 10', '1024'],
    overloads: [{ params: [DOUBLE, DOUBLE], build: ([base, exponent]) => raised(base, exponent) }],
  },
  unary('exp', 'Raises e to a power.', ['exp(0)', '1']),
  {
    names: ['ln'],
    description: 'The natural logarithm.',
    example: ['ln(1)', '0'],
    overloads: [direct([DOUBLE], DOUBLE, NATURAL_LOGARITHM)],
  },
  {
    names: ['log', 'log10'],
    description: 'The logarithm to base 10, or of the second argument to the base given first.',
    example: ['log(2, 64)', '6'],
    overloads: [
      logarithm('log', 'log10'),
      direct([DOUBLE, DOUBLE], DOUBLE, partial('log', logarithmTo, 'logarithmTo')),
    ],
  },
  {
    names: ['log2'],
    description: 'The logarithm to base 2.',
    example: ['log2(8)', '3'],
    overloads: [logarithm('log2', 'log2')],
  },
  {
    names: ['pi'],
    description: 'The nearest double to π.',
    example: ['pi()', '3.141592653589793'],
    overloads: [{ params: [], build: () => doubleLiteral(Math.PI) }],
  },
  unary('degrees', 'Converts radians to degrees.', ['degrees(pi())', '180']),
  unary('radians', 'Converts degrees to radians.', ['radians(180)', '3.141592653589793']),
  unary('sin', 'The sine.', ['sin(0)', '0']),
  unary('cos', 'The cosine.', ['cos(0)', '1']),
  unary('tan', 'The tangent.', ['tan(0)', '0']),
  unary('cot', 'The cotangent.', ['round(cot(pi() / 4))', '1']),
  unary('asin', 'The inverse sine.', ['asin(0)', '0']),
  unary('acos', 'The inverse cosine.', ['acos(1)', '0']),
  unary('atan', 'The inverse tangent.', ['atan(0)', '0']),
  {
    names: ['atan2'],
    description: 'The angle of the point whose y and x are given.',
    example: ['degrees(atan2(1, 0))', '90'],
    overloads: [direct([DOUBLE, DOUBLE], DOUBLE, ofHostMath('atan2', 'atan2'))],
  },
  unary('sinh', 'The hyperbolic sine.', ['sinh(0)', '0']),
  unary('cosh', 'The hyperbolic cosine.', ['cosh(0)', '1']),
  unary('tanh', 'The hyperbolic tangent.', ['tanh(0)', '0']),
  { ...unary('asinh', 'The inverse hyperbolic sine.', ['asinh(0)', '0']), replaceable: true },
  { ...unary('acosh', 'The inverse hyperbolic cosine.', ['acosh(1)', '0']), replaceable: true },
  { ...unary('atanh', 'The inverse hyperbolic tangent.', ['atanh(0)', '0']), replaceable: true },
];
