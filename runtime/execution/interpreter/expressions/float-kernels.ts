import type { Operation } from '../../../../ir/expressions/expression.ts';
import * as float from '../../../../ir/expressions/primitives/float.ts';
import { absolute, add, copy, subtract, type VectorKernel } from './exact-kernels.ts';

export const multiply: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = a[i] * b[i];
};

export const divide: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = a[i] / b[i];
};

const negate: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = -a[i];
};

const squareRoot: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = Math.sqrt(a[i]);
};

const floor: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = Math.floor(a[i]);
};

const ceil: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = Math.ceil(a[i]);
};

const trunc: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = Math.trunc(a[i]);
};

const round: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) {
    const nearest = Math.round(a[i]);
    out[i] = nearest - a[i] === 0.5 ? 2 * Math.round(a[i] / 2) : nearest;
  }
};

const roundToInteger: VectorKernel = (out, count, a, b) => {
  round(out, count, a, b);
  for (let i = 0; i < count; i++) out[i] += 0;
};

/** The kernels that take or give floats. */
export const FLOAT_KERNELS: ReadonlyMap<Operation, VectorKernel> = new Map([
  [float.FLOAT_ADD, add],
  [float.FLOAT_SUBTRACT, subtract],
  [float.FLOAT_MULTIPLY, multiply],
  [float.FLOAT_DIVIDE, divide],
  [float.FLOAT_CONVERT, copy],
  [float.FLOAT_SQRT, squareRoot],
  [float.FLOAT_NEGATE, negate],
  [float.FLOAT_ABS, absolute],
  [float.FLOAT_FLOOR, floor],
  [float.FLOAT_CEIL, ceil],
  [float.FLOAT_TRUNC, trunc],
  [float.FLOAT_ROUND, round],
  [float.EXACT_TO_FLOAT, copy],
  [float.FLOAT_TO_EXACT, roundToInteger],
]);
