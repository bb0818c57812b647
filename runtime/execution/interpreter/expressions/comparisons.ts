import { ACCEPTS_ORDER } from '../../../../ir/expressions/evaluate.ts';
import type { ComparisonOperator } from '../../../../ir/expressions/expression.ts';
import { compareData } from '../../../../ir/scalar.ts';
import { BOOLEAN } from '../../../../ir/types.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import { eitherNull } from '../nulls.ts';
import type { Scratch } from '../scratch.ts';
import type { VectorKernel } from './exact-kernels.ts';

// Comparisons become numbers, not branches, as their outcome is hard to predict. Only NaN differs from itself.

const isNaNBit = (value: number): number => +Number.isNaN(value);

const equal: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = +(a[i] === b[i]) | (isNaNBit(a[i]) & isNaNBit(b[i]));
};

const less: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = +!(a[i] >= b[i]) & (isNaNBit(a[i]) ^ 1);
};

/** Turns each truth value into its opposite. */
export function invert(out: Float64Array, count: number, a: Float64Array): void {
  for (let i = 0; i < count; i++) out[i] = 1 - a[i];
}

const greater: VectorKernel = (out, count, a, b) => less(out, count, b, a);

const opposite =
  (kernel: VectorKernel): VectorKernel =>
  (out, count, a, b) => {
    kernel(out, count, a, b);
    invert(out, count, out);
  };

const KERNELS: Readonly<Record<ComparisonOperator, VectorKernel>> = {
  '=': equal,
  same: equal,
  '<>': opposite(equal),
  '<': less,
  '>=': opposite(less),
  '>': greater,
  '<=': opposite(greater),
};

/** Compares two operands of one family, row by row. */
export function compareVectors(operator: ComparisonOperator, left: Vector, right: Vector, scratch: Scratch): Vector {
  const { count } = scratch;
  const [a, b] = [left.values, right.values];
  const values = scratch.doubles();
  if (a instanceof Float64Array && b instanceof Float64Array) {
    KERNELS[operator](values, count, a, b);
  } else if (operator === '=' || operator === '<>') {
    for (let i = 0; i < count; i++) values[i] = +((a[i] === b[i]) === (operator === '='));
  } else {
    const accepts = ACCEPTS_ORDER[operator];
    for (let i = 0; i < count; i++) values[i] = +accepts(compareData(a[i], b[i]));
  }
  const nulls = eitherNull(left.nulls, right.nulls, scratch);
  if (operator !== 'same' || !nulls) return { type: BOOLEAN, values, nulls };
  for (let i = 0; i < count; i++) if (nulls[i]) values[i] = (left.nulls?.[i] ?? 0) & (right.nulls?.[i] ?? 0);
  return { type: BOOLEAN, values, nulls: undefined };
}
