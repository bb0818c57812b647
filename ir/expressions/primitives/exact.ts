import { SinterError } from '../../errors.ts';
import { magnitudeOf, type Range, spanning } from '../../range.ts';
import { exactScalar } from '../../scalar.ts';
import { outOfRange } from '../../types/invalid.ts';
import { boundsOf, type SqlType } from '../../types.ts';
import type { Operation } from '../expression.ts';

// Arithmetic on the integers that hold exact values. Operands may be of any exact types: the binder aligns scales
// and units. The result is checked against the bounds of the call's type.

export const divisionByZero = (): SinterError => new SinterError('DIVISION_BY_ZERO', 'division by zero');

/** The scalar for an integer, if the type can hold it. */
export function checkedExact(type: SqlType, value: bigint): number | bigint {
  const { min, max } = boundsOf(type);
  if (value < min || value > max) throw outOfRange(type);
  return exactScalar(type, value);
}

function exact(
  name: string,
  compute: (a: bigint, b: bigint) => bigint,
  range: (a: Range, b: Range) => Range,
): Operation {
  return {
    name,
    evaluate: ([a, b], { type }) => checkedExact(type, compute(BigInt(a ?? 0), BigInt(b ?? 0))),
    range: ([a, b]) => range(a, b),
  };
}

/** For an operation that is monotonic in each operand, the extremes lie at the corners. */
function atCorners(compute: (a: bigint, b: bigint) => bigint): (a: Range, b: Range) => Range {
  return (a, b) => spanning(compute(a.min, b.min), compute(a.min, b.max), compute(a.max, b.min), compute(a.max, b.max));
}

const monotonic = (name: string, compute: (a: bigint, b: bigint) => bigint) => exact(name, compute, atCorners(compute));

function nonZero(divisor: bigint): bigint {
  if (divisor === 0n) throw divisionByZero();
  return divisor;
}

function division(name: string, compute: (a: bigint, b: bigint) => bigint): Operation {
  return exact(
    name,
    (a, b) => compute(a, nonZero(b)),
    (a, b) => (b.min > 0n || b.max < 0n ? atCorners(compute)(a, b) : spanning(-magnitudeOf(a), magnitudeOf(a))),
  );
}

const absolute = (value: bigint): bigint => (value < 0n ? -value : value);

/** The smallest range of whole bits that holds both operands, and so any bitwise mix of them. */
function bitwiseRange(a: Range, b: Range): Range {
  const widest = spanning(0n, a.max, b.max, -a.min - 1n, -b.min - 1n).max;
  const limit = 1n << BigInt(widest === 0n ? 0 : widest.toString(2).length);
  return { min: a.min < 0n || b.min < 0n ? -limit : 0n, max: limit - 1n };
}

/** The same integer under another exact type. */
export const CONVERT = exact(
  'convert',
  (a) => a,
  (a) => a,
);
export const ADD = monotonic('+', (a, b) => a + b);
export const SUBTRACT = monotonic('-', (a, b) => a - b);
export const MULTIPLY = monotonic('*', (a, b) => a * b);
/** Rounds toward zero. */
export const DIVIDE = division('/', (a, b) => a / b);
/** Rounds toward minus infinity. */
export const DIVIDE_FLOOR = division('divide_floor', (a, b) => a / b - BigInt(a % b !== 0n && a < 0n !== b < 0n));
/** Rounds to the nearest integer, and halves away from zero. */
export const DIVIDE_ROUND = division('divide_round', (a, b) => {
  const away = a < 0n !== b < 0n ? -1n : 1n;
  return a / b + (2n * absolute(a % b) >= absolute(b) ? away : 0n);
});
/** Takes the sign of the dividend. */
export const MODULO = exact(
  '%',
  (a, b) => a % nonZero(b),
  (a, b) => {
    const limit = spanning(0n, magnitudeOf(b) - 1n).max;
    const clamp = (value: bigint) => (value > limit ? limit : value < -limit ? -limit : value);
    return spanning(0n, clamp(a.min), clamp(a.max));
  },
);
export const ABS = exact('abs', absolute, (a) => ({ min: 0n, max: magnitudeOf(a) }));
export const BIT_AND = exact('&', (a, b) => a & b, bitwiseRange);
export const BIT_OR = exact('|', (a, b) => a | b, bitwiseRange);
export const BIT_XOR = exact('#', (a, b) => a ^ b, bitwiseRange);

export const DIVISIONS: ReadonlySet<Operation> = new Set([DIVIDE, DIVIDE_FLOOR, DIVIDE_ROUND, MODULO]);

/** These fail only by overflow or a zero divisor, which the domains of their operands can rule out. */
export const EXACT_ARITHMETIC: ReadonlySet<Operation> = new Set([
  ...DIVISIONS,
  ...[CONVERT, ADD, SUBTRACT, MULTIPLY, ABS, BIT_AND, BIT_OR, BIT_XOR],
]);

/** What compiled code can do in SIMD. */
export const LANE_ARITHMETIC: ReadonlySet<Operation> = new Set([CONVERT, ADD, SUBTRACT, MULTIPLY]);
