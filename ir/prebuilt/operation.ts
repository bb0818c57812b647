import { expected } from '../errors.ts';
import type { Call, Operation } from '../expressions/expression.ts';
import type { FormatElement } from '../format.ts';
import { isWide, type Scalar } from '../scalar.ts';
import { ROW, rowBytes, rowsExportOf, STATUS } from './abi.ts';
import { readField, writeField } from './fields.ts';
import {
  constantsOf,
  type ParameterKind,
  type PrebuiltFunction,
  type PrebuiltOperation,
  preparationOf,
} from './function.ts';
import { PrivateMemory } from './private-memory.ts';

/** An operation whose code stands in `codegen/prebuilt`. If that may give NULL, the traits must say `yieldsNull`. */
export function prebuiltOperation<const Parameters extends readonly ParameterKind[], Result extends FormatElement>(
  prebuilt: PrebuiltFunction<Parameters, Result>,
  traits: Partial<Omit<Operation, 'evaluate' | 'prebuilt'>> = {},
): PrebuiltOperation<Parameters, Result> {
  const evaluate = (operands: readonly Scalar[], call: Call) =>
    callPrebuilt(prebuilt, call, 1, (at) => operands[at])[0];
  return { name: prebuilt.name, evaluate, prebuilt, ...traits };
}

/** Rows go to the code in slices of about this much text, which stays in the cache. */
const SLICE_LENGTH = 2 ** 16;

/** Applies a function to some rows, all of which have the same `constant` operands. */
export function callPrebuilt(
  prebuilt: PrebuiltFunction,
  call: Call,
  count: number,
  operandAt: (position: number, row: number) => Scalar,
): Scalar[] {
  const { parameters, result } = prebuilt;
  const isStrict = !call.operation.acceptsNull;
  const operandsOf = (row: number) => parameters.map((_, at) => operandAt(at, row));
  const isSkipped = (row: number) => isStrict && parameters.some((_, at) => operandAt(at, row) === null);
  const decline = (row: number, reason: number) =>
    expected(prebuilt.otherwise, `answer to what ${prebuilt.name} declines`)(operandsOf(row), reason, call);

  const results = new Array<Scalar>(count).fill(null);
  let done = 0;
  while (done < count && isSkipped(done)) done++;
  if (done === count) return results;
  const preparation = preparationOf(prebuilt, constantsOf(prebuilt, operandsOf(done)), call);
  if (!preparation) return results.map((_, row) => (isSkipped(row) ? null : decline(row, 0)));

  const size = rowBytes(parameters.length);
  const spell = result === 'text' || result === 'f64' ? undefined : isWide(call.type) ? BigInt : Number;
  const runSlice = (memory: PrivateMemory, site: number) => {
    const { view } = memory;
    const most = Math.min(count - done, 1024);
    const records = memory.take(most * size);
    let rows = 0;
    for (let length = 0; rows < most && length < SLICE_LENGTH; rows++) {
      const record = records + rows * size;
      let nulls = 0;
      for (let at = 0; at < parameters.length; at++) {
        const [kind, value] = [parameters[at], operandAt(at, done + rows)];
        if (value === null) nulls |= 1 << at;
        if (kind === 'constant') continue;
        if (typeof value === 'string') length += value.length;
        writeField(memory, record + ROW.operands + at * ROW.operandBytes, kind, value ?? (kind === 'text' ? '' : 0));
      }
      view.setInt32(record + ROW.nulls, nulls, true);
      view.setInt32(record + ROW.status, nulls && isStrict ? STATUS.null : STATUS.value, true);
    }
    memory.exported(prebuilt.set, rowsExportOf(prebuilt.name))(site, records, records + rows * size);
    const declined: [row: number, reason: number][] = [];
    for (let row = done, record = records; row < done + rows; row++, record += size) {
      const status = view.getInt32(record + ROW.status, true);
      if (status >= STATUS.declined) declined.push([row, status - STATUS.declined]);
      if (status !== STATUS.value) continue;
      const value = readField(memory, record + ROW.result, result);
      results[row] = spell ? spell(value) : value;
    }
    return { rows, declined };
  };
  while (done < count) {
    const { rows, declined } = PrivateMemory.use(preparation, runSlice);
    // These may call other functions, and so must wait until the memory is free.
    for (const [row, reason] of declined) results[row] = decline(row, reason);
    done += rows;
  }
  return results;
}
