import type { Operation } from '../../../../ir/expressions/expression.ts';
import * as exact from '../../../../ir/expressions/primitives/exact.ts';
import { HASHES, hashSafeInteger } from '../../../../ir/expressions/primitives/hash.ts';

/**
 * A primitive over doubles. A kernel never throws: where the operation would, or where doubles do not suffice, it
 * leaves a result that is out of bounds, infinite or NaN. Each has a loop of its own, because a shared loop that
 * called a function for each row would be several times slower.
 */
export type VectorKernel = (out: Float64Array, count: number, a: Float64Array, b: Float64Array) => void;

const TWO_32 = 2 ** 32;

const bitwise =
  (combine: (a: number, b: number) => number): VectorKernel =>
  (out, count, a, b) => {
    for (let i = 0; i < count; i++) {
      out[i] = combine(Math.floor(a[i] / TWO_32), Math.floor(b[i] / TWO_32)) * TWO_32 + (combine(a[i], b[i]) >>> 0);
    }
  };

export const copy: VectorKernel = (out, count, a) => out.set(a.subarray(0, count));

export const add: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = a[i] + b[i];
};

export const subtract: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = a[i] - b[i];
};

export const absolute: VectorKernel = (out, count, a) => {
  for (let i = 0; i < count; i++) out[i] = Math.abs(a[i]);
};

// Adding 0 turns -0 into 0. A quotient of safe integers is never rounded up to the next integer, so the divisions
// are exact.

const multiply: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = a[i] * b[i] + 0;
};

const divide: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = Math.trunc(a[i] / b[i]) + 0;
};

const divideFloor: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = Math.floor(a[i] / b[i]) + 0;
};

const divideRound: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) {
    const ratio = a[i] / b[i];
    const quotient = Math.trunc(ratio);
    const isHalfway = 2 * Math.abs(a[i] - quotient * b[i]) >= Math.abs(b[i]);
    out[i] = quotient + (isHalfway ? Math.sign(ratio) : 0);
  }
};

const modulo: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = a[i] - Math.trunc(a[i] / b[i]) * b[i];
};

const hash: VectorKernel = (out, count, a, b) => {
  for (let i = 0; i < count; i++) out[i] = hashSafeInteger(a[i], b[i]);
};

/** The kernels whose operands and results are safe integers. */
export const EXACT_KERNELS: ReadonlyMap<Operation, VectorKernel> = new Map([
  [exact.CONVERT, copy],
  [exact.ADD, add],
  [exact.SUBTRACT, subtract],
  [exact.MULTIPLY, multiply],
  [exact.DIVIDE, divide],
  [exact.DIVIDE_FLOOR, divideFloor],
  [exact.DIVIDE_ROUND, divideRound],
  [exact.MODULO, modulo],
  [exact.ABS, absolute],
  [exact.BIT_AND, bitwise((a, b) => a & b)],
  [exact.BIT_OR, bitwise((a, b) => a | b)],
  [exact.BIT_XOR, bitwise((a, b) => a ^ b)],
  [HASHES.exact, hash],
]);
