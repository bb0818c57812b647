import { call } from '../../expressions/build.ts';
import type { Operation } from '../../expressions/expression.ts';
import { BIT_AND, BIT_OR, BIT_XOR } from '../../expressions/primitives/exact.ts';
import { exactScalar } from '../../scalar.ts';
import { descriptionOf, INTEGER } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { integerLiteral } from '../typing/constants.ts';
import { onIntegers } from './arithmetic.ts';

/** As on the processors that PostgreSQL runs on, the distance wraps at 32 or 64, and bits that leave the type are lost. */
const shifting = (name: string, move: (value: bigint, distance: bigint) => bigint): Operation => ({
  name,
  total: true,
  evaluate([value, distance], { type }) {
    const bits = 8 * descriptionOf(type).physical.bytes;
    const moved = move(BigInt(value ?? 0), BigInt(Number(distance) & (Math.max(bits, 32) - 1)));
    return exactScalar(type, BigInt.asIntN(bits, moved));
  },
});

export const SHIFT_LEFT = shifting('<<', (value, distance) => value << distance);
export const SHIFT_RIGHT = shifting('>>', (value, distance) => value >> distance);

const shift = (applied: Operation): Overload<unknown> => ({
  params: ['integer', INTEGER],
  build: (args) => call(applied, args[0].type, ...args),
});

/** The overload of `~` that inverts an integer's bits. */
export const BITWISE_NOT: Overload<unknown> = {
  params: ['integer'],
  build: ([value]) => call(BIT_XOR, value.type, value, integerLiteral(-1)),
};

export const BITWISE: readonly ScalarEntry[] = [
  { names: ['&'], description: 'Bitwise and.', example: ['12 & 10', '8'], overloads: [onIntegers(BIT_AND)] },
  { names: ['|'], description: 'Bitwise or.', example: ['12 | 10', '14'], overloads: [onIntegers(BIT_OR)] },
  { names: ['#'], description: 'Bitwise exclusive or.', example: ['12 # 10', '6'], overloads: [onIntegers(BIT_XOR)] },
  {
    names: ['<<'],
    description: 'Shifts bits to the left.',
    example: ['1 << 4', '16'],
    overloads: [shift(SHIFT_LEFT)],
  },
  {
    names: ['>>'],
    description: 'Shifts bits to the right, keeping the sign.',
    example: ['-16 >> 2', '-4'],
    overloads: [shift(SHIFT_RIGHT)],
  },
];
