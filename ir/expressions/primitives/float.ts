import { SinterError } from '../../errors.ts';
import { outOfRange } from '../../types/invalid.ts';
import type { SqlType } from '../../types.ts';
import type { Operation } from '../expression.ts';
import { checkedExact, divisionByZero } from './exact.ts';

// Arithmetic on doubles. A call of type REAL rounds its result to a float.

/** Rounds to the type. As in PostgreSQL, finite operands may not give an infinite result. */
export function checkedFloat(type: SqlType, value: number, a: number, b = 0): number {
  const rounded = type.kind === 'real' ? Math.fround(value) : value;
  if (Math.abs(rounded) === Infinity && Number.isFinite(a) && Number.isFinite(b)) throw outOfRange(type);
  return rounded;
}

function checked(name: string, compute: (a: number, b: number) => number): Operation {
  return {
    name,
    evaluate: ([a, b], { type }) => checkedFloat(type, compute(Number(a), Number(b ?? 0)), Number(a), Number(b ?? 0)),
  };
}

const total = (name: string, compute: (a: number) => number): Operation => ({
  name,
  total: true,
  evaluate: ([a]) => compute(Number(a)),
});

function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const negativeRoot = (): SinterError =>
  new SinterError('INVALID_ARGUMENT', 'cannot take the square root of a negative number');

export const FLOAT_ADD = checked('+', (a, b) => a + b);
export const FLOAT_SUBTRACT = checked('-', (a, b) => a - b);
export const FLOAT_MULTIPLY = checked('*', (a, b) => a * b);
export const FLOAT_DIVIDE: Operation = {
  ...checked('/', (a, b) => {
    if (b === 0 && !Number.isNaN(a)) throw divisionByZero();
    return a / b;
  }),
  totalFor: ([, divisor]) => typeof divisor === 'number' && Math.abs(divisor) >= 1,
};
/** The same number under another float type. */
export const FLOAT_CONVERT = checked('convert', (a) => a);
export const FLOAT_SQRT = checked('sqrt', (a) => {
  if (a < 0) throw negativeRoot();
  return Math.sqrt(a);
});
export const FLOAT_NEGATE = total('negate', (a) => -a);
export const FLOAT_ABS = total('abs', Math.abs);
export const FLOAT_FLOOR = total('floor', Math.floor);
export const FLOAT_CEIL = total('ceil', Math.ceil);
export const FLOAT_TRUNC = total('trunc', Math.trunc);
export const FLOAT_ROUND = total('round', roundHalfEven);
/** The nearest DOUBLE to the integer that holds an exact value. */
export const EXACT_TO_FLOAT = total('to_double', (a) => a);

/** The nearest integer, halves to even, as an exact value. */
export const FLOAT_TO_EXACT: Operation = {
  name: 'to_exact',
  evaluate([a], { type }) {
    if (!Number.isFinite(a)) throw outOfRange(type);
    return checkedExact(type, BigInt(roundHalfEven(Number(a))));
  },
};
