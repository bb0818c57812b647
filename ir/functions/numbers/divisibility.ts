import { invalidArgument } from '../../errors.ts';
import type { Operation } from '../../expressions/expression.ts';
import { checkedExact } from '../../expressions/primitives/exact.ts';
import { BIGINT, MAX_DECIMAL_DIGITS } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import { decimalWith } from '../typing/type-classes.ts';
import { onIntegers } from './arithmetic.ts';

function greatestDivisor(a: bigint, b: bigint): bigint {
  return b === 0n ? (a < 0n ? -a : a) : greatestDivisor(b, a % b);
}

function leastMultiple(a: bigint, b: bigint): bigint {
  return a === 0n || b === 0n ? 0n : greatestDivisor(a * b, 0n) / greatestDivisor(a, b);
}

const ofIntegers = (name: string, compute: (a: bigint, b: bigint) => bigint): Operation => ({
  name,
  evaluate: ([a, b], { type }) => checkedExact(type, compute(BigInt(a ?? 0), BigInt(b ?? 0))),
});

const WHOLE_NUMBER = decimalWith(MAX_DECIMAL_DIGITS, 0);

const FACTORIAL = operation('factorial', (count: bigint) => {
  if (count < 0n) throw invalidArgument('factorial is not defined for negative numbers');
  let product = 1n;
  for (let factor = 2n; factor <= count; factor++) product = BigInt(checkedExact(WHOLE_NUMBER, product * factor));
  return product;
});

export const DIVISIBILITY: readonly ScalarEntry[] = [
  {
    names: ['gcd'],
    description: 'The greatest common divisor.',
    example: ['gcd(12, 18)', '6'],
    overloads: [onIntegers(ofIntegers('gcd', greatestDivisor))],
  },
  {
    names: ['lcm'],
    description: 'The least common multiple.',
    example: ['lcm(4, 6)', '12'],
    overloads: [onIntegers(ofIntegers('lcm', leastMultiple))],
  },
  {
    names: ['factorial'],
    description: 'The product of the integers from 1 to the argument, which may be up to 33.',
    example: ['factorial(5)', '120'],
    overloads: [direct([BIGINT], WHOLE_NUMBER, FACTORIAL)],
  },
];
