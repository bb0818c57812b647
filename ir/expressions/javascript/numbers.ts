import { SinterError } from '../../errors.ts';
import { INT32, type Range } from '../../range.ts';
import { exactScalar } from '../../scalar.ts';
import { safeNumber } from '../../types/definitions/integers.ts';
import { type SqlType, typeName } from '../../types.ts';
import type { Operation } from '../expression.ts';
import { checkedExact } from '../primitives/exact.ts';

// JavaScript's operations on numbers. Where SQL's raise an error, these give NaN or an infinity, or wrap around.

function total(name: string, compute: (a: number, b: number) => number | boolean): Operation {
  return { name, total: true, evaluate: ([a, b]) => Number(compute(Number(a), Number(b))) };
}

function wrapping(name: string, compute: (a: number, b: number) => number, range = INT32): Operation {
  return {
    name,
    total: true,
    range: () => range,
    evaluate: ([a, b], { type }) => exactScalar(type, compute(Number(a), Number(b))),
  };
}

export const JS_ADD = total('+.', (a, b) => a + b);
export const JS_SUBTRACT = total('-.', (a, b) => a - b);
export const JS_MULTIPLY = total('*.', (a, b) => a * b);
export const JS_DIVIDE = total('/.', (a, b) => a / b);
export const JS_REMAINDER = total('%.', (a, b) => a % b);
export const JS_POWER: Operation = { ...total('**', Math.pow), hostMath: 'pow' };
export const JS_MIN = total('Math.min', Math.min);
export const JS_MAX = total('Math.max', Math.max);
export const JS_ROUND = total('Math.round', Math.round);
export const JS_SQRT = total('Math.sqrt', Math.sqrt);
export const JS_FROUND = total('Math.fround', Math.fround);

/** Unlike SQL's comparisons, these are false if an operand is NaN. */
export const JS_LESS = total('<.', (a, b) => a < b);
export const JS_AT_MOST = total('<=.', (a, b) => a <= b);
export const JS_EQUAL = total('===', (a, b) => a === b);

const UINT32: Range = { min: 0n, max: 2n ** 32n - 1n };

/** The low 32 bits of a double or of a safe integer, as an INTEGER. */
export const TO_INT32 = wrapping('to_int32', (a) => a | 0);
// These take INTEGERs. The last gives a BIGINT.
export const JS_IMUL = wrapping('Math.imul', Math.imul);
export const SHIFT_LEFT = wrapping('<<.', (a, b) => a << b);
export const SHIFT_RIGHT = wrapping('>>.', (a, b) => a >> b);
export const SHIFT_UNSIGNED = wrapping('>>>', (a, b) => a >>> b, UINT32);

/** The integer that holds an exact value, as a double. It fails rather than round. */
export const TO_NUMBER: Operation = { name: 'to_number', evaluate: ([value]) => safeNumber(value) };

export const notWhole = (type: SqlType): SinterError =>
  new SinterError('OUT_OF_RANGE', `a function returned a number that ${typeName(type)} cannot hold`);

/** A double as an integer. It fails rather than round. */
export const FROM_NUMBER: Operation = {
  name: 'from_number',
  evaluate([value], { type }) {
    if (!Number.isInteger(value)) throw notWhole(type);
    return checkedExact(type, BigInt(Number(value)));
  },
};
