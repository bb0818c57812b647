import type { Operation } from '../../../../ir/expressions/expression.ts';
import * as js from '../../../../ir/expressions/javascript/numbers.ts';
import { add, subtract, type VectorKernel } from './exact-kernels.ts';
import { divide, multiply } from './float-kernels.ts';

const remainder: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = a[i] % b[i];
};

const least: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = Math.min(a[i], b[i]);
};

const greatest: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = Math.max(a[i], b[i]);
};

const round: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = Math.round(a[i]);
};

const less: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = +(a[i] < b[i]);
};

const atMost: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = +(a[i] <= b[i]);
};

const equal: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = +(a[i] === b[i]);
};

const toInt32: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = a[i] | 0;
};

const fromNumber: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = Number.isInteger(a[i]) ? a[i] + 0 : Number.NaN;
};

/** The kernels of JavaScript's most common operations. */
export const JAVASCRIPT_KERNELS: ReadonlyMap<Operation, VectorKernel> = new Map([
  [js.JS_ADD, add],
  [js.JS_SUBTRACT, subtract],
  [js.JS_MULTIPLY, multiply],
  [js.JS_DIVIDE, divide],
  [js.JS_REMAINDER, remainder],
  [js.JS_MIN, least],
  [js.JS_MAX, greatest],
  [js.JS_ROUND, round],
  [js.JS_LESS, less],
  [js.JS_AT_MOST, atMost],
  [js.JS_EQUAL, equal],
  [js.TO_INT32, toInt32],
  [js.FROM_NUMBER, fromNumber],
]);
