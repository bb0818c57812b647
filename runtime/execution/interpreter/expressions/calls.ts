import { mayRaise, uncheckedRange } from '../../../../ir/expressions/domain.ts';
import type { Call, Expr } from '../../../../ir/expressions/expression.ts';
import { memoised } from '../../../../ir/expressions/traverse.ts';
import { callPrebuilt } from '../../../../ir/prebuilt/call.ts';
import { batchedFunctionOf, type PrebuiltFunction } from '../../../../ir/prebuilt/function.ts';
import { contains, intersect, SAFE_INTEGERS } from '../../../../ir/range.ts';
import { isWide, type Scalar } from '../../../../ir/scalar.ts';
import { boundsOf, familyOf } from '../../../../ir/types.ts';
import { buildVector } from '../../../../storage/vectors/builder.ts';
import { scalarReader, type Vector } from '../../../../storage/vectors/vector.ts';
import { eitherNull } from '../nulls.ts';
import type { Scratch } from '../scratch.ts';
import { EXACT_KERNELS } from './exact-kernels.ts';
import { FLOAT_KERNELS } from './float-kernels.ts';
import { JAVASCRIPT_KERNELS } from './javascript-kernels.ts';

const KERNELS = new Map([...EXACT_KERNELS, ...FLOAT_KERNELS, ...JAVASCRIPT_KERNELS]);

/** Applies an operation: by its prebuilt code, by its kernel if that is trustworthy for every row, or else row by row. */
export function applyCall(call: Call, evaluate: (operand: Expr) => Vector, scratch: Scratch): Vector {
  const prebuilt = batchedFunctionOf(call);
  if (prebuilt) return applyPrebuilt(prebuilt, call, evaluate, scratch);
  const args = call.args.map(evaluate);
  return applyKernel(call, args, scratch) ?? applyByRow(call, args, scratch);
}

function withNulls({ values, nulls }: Vector, count: number): ArrayLike<Scalar> {
  if (!nulls) return values;
  const scalars = new Array<Scalar>(count);
  for (let row = 0; row < count; row++) scalars[row] = nulls[row] ? null : values[row];
  return scalars;
}

function applyPrebuilt(
  prebuilt: PrebuiltFunction,
  call: Call,
  evaluate: (operand: Expr) => Vector,
  scratch: Scratch,
): Vector {
  const { count } = scratch;
  const known = new Map<Expr, ArrayLike<Scalar>>();
  const valuesOf = (operand: Expr) => {
    const values = known.get(operand) ?? withNulls(evaluate(operand), count);
    known.set(operand, values);
    return values;
  };
  const results = callPrebuilt(prebuilt, call, count, valuesOf);
  const { type } = call;
  if (isWide(type) || results.includes(null)) return buildVector(type, scratch, (row) => results[row]);
  if (prebuilt.result === 'text') return { type, values: results as string[], nulls: undefined };
  const values = scratch.doubles();
  values.set(results as number[]);
  return { type, values, nulls: undefined };
}

/** Whether an expression calls an operation that has no kernel. */
export const callsByRow: (expr: Expr) => boolean = memoised(
  (expr) => (expr.kind === 'call' && !KERNELS.has(expr.operation)) || expr.args.some(callsByRow),
);

/** The results of a kernel that can be trusted; absent if all can. */
const trustedResults = memoised((expr): { min: number; max: number } | undefined => {
  if (familyOf(expr.type) === 'float') {
    return mayRaise(expr) ? { min: -Number.MAX_VALUE, max: Number.MAX_VALUE } : undefined;
  }
  if (expr.kind === 'call' && !mayRaise(expr) && contains(SAFE_INTEGERS, uncheckedRange(expr))) return undefined;
  const { min, max } = intersect(boundsOf(expr.type), SAFE_INTEGERS);
  return { min: Number(min), max: Number(max) };
});

function applyKernel(call: Call, [a, b = a]: readonly Vector[], scratch: Scratch): Vector | undefined {
  const kernel = KERNELS.get(call.operation);
  if (!kernel || !(a.values instanceof Float64Array && b.values instanceof Float64Array)) return undefined;
  const { count } = scratch;
  const values = scratch.doubles();
  kernel(values, count, a.values, b.values);
  if (call.type.kind === 'real' && !call.operation.total) roundToFloats(values, count);
  const nulls = a === b ? a.nulls : eitherNull(a.nulls, b.nulls, scratch);
  if (nulls) clearNulls(values, nulls, count);
  const trusted = trustedResults(call);
  return !trusted || allWithin(values, count, trusted.min, trusted.max)
    ? { type: call.type, values, nulls }
    : undefined;
}

function roundToFloats(values: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) values[i] = Math.fround(values[i]);
}

function clearNulls(values: Float64Array, nulls: Uint8Array, count: number): void {
  for (let i = 0; i < count; i++) if (nulls[i]) values[i] = 0;
}

function allWithin(values: Float64Array, count: number, min: number, max: number): boolean {
  for (let i = 0; i < count; i++) if (!(values[i] >= min && values[i] <= max)) return false;
  return true;
}

function applyByRow(call: Call, args: readonly Vector[], scratch: Scratch): Vector {
  const { operation } = call;
  const readers = args.map(scalarReader);
  const operands: Scalar[] = args.map(() => null);
  return buildVector(call.type, scratch, (row) => {
    for (let i = 0; i < readers.length; i++) {
      operands[i] = readers[i](row);
      if (operands[i] === null && !operation.acceptsNull) return null;
    }
    return operation.evaluate(operands, call);
  });
}
