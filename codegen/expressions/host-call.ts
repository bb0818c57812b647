import type { Call } from '../../ir/expressions/expression.ts';
import { familyOf } from '../../ir/types.ts';
import { type CallFields, callFieldsOf } from '../abi/call-fields.ts';
import { RecordLayout } from '../abi/record.ts';
import type { Kernel } from '../kernel.ts';
import { type Native, pinValue, type SqlValue, Text, ZERO } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { arenaOf } from '../values/text.ts';
import { SqlVariable } from '../values/variable.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { type CallEmitter, exprElement, withOperands } from './strict.ts';

/** A call of JavaScript takes about as long as this many rounds of a plain loop, and one more for each byte of text. */
const ROUNDS_PER_CALL = 256;

/** Has JavaScript apply a plain implementation to each of some records, which lie end to end. */
export function callForRecords(kernel: Kernel, fields: CallFields, { layout, address }: RecordRef, count: I32): void {
  const { code } = kernel;
  const { operation, type } = fields.call;
  kernel.entry.hasSlowRows = true;
  if (operation.volatile) kernel.entry.needsOrder = true;
  if (familyOf(type) === 'text') arenaOf(kernel);
  const request = kernel.once(callForRecords, () => kernel.scratch('request', 8));
  code.store(memory.i32(request), address);
  code.store(memory.i32(request, 4), count);
  kernel.callHost(fields, `plain:${operation.name}`, (run, at) => run.evaluate(fields, layout, at >>> 0), request);
}

/** Calls a plain implementation on operands that are at hand. */
export function callForRow(kernel: Kernel, call: Call, args: readonly SqlValue[]): SqlValue {
  const { code } = kernel;
  const { name } = call.operation;
  if (kernel.attempt) {
    kernel.attempt.unsure.jump();
    return { native: ZERO[exprElement(call)] };
  }
  const { fields, record } = kernel.once(call, () => {
    const fields = callFieldsOf(call, false);
    const layout = new RecordLayout(fields.columns);
    return { fields, record: new RecordRef(layout, kernel.scratch(`${name}.operands`, layout.size)) };
  });
  for (const [at, column] of fields.operands.entries()) if (column) record.set(code, column, args[at]);
  callForRecords(kernel, fields, record, i32(1));
  kernel.countWork(
    args.reduce((sum, { native }) => (native instanceof Text ? sum.add(native.length) : sum), i32(ROUNDS_PER_CALL)),
  );
  return pinValue(code, name, record.get(fields.result));
}

/** Calls a plain implementation for one row, where the call could not be made for a batch. */
export const emitPlain: CallEmitter = (call, scope) =>
  withOperands(call, scope, (args) => callForRow(scope.kernel, call, args));

/** Computes the usual case in place, and leaves any other to the plain implementation. */
export function inlineOrPlain(
  kernel: Kernel,
  call: Call,
  args: readonly Native[],
  isUsual: I32,
  inline: () => Native,
  element = exprElement(call),
): Native {
  const result = new SqlVariable(kernel.code, call.operation.name, element, false);
  const operands = args.map((native) => ({ native }));
  kernel.code.when(
    isUsual,
    () => result.set({ native: inline() }),
    () => result.set(callForRow(kernel, call, operands)),
  );
  return result.native;
}
