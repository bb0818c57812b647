import type { Column } from '../../ir/expressions/expression.ts';
import type { BatchedCall } from '../expressions/batched-calls.ts';
import { callForRecords } from '../expressions/host-call.ts';
import type { Scope } from '../expressions/scope.ts';
import type { RecordRef } from '../values/record.ts';
import { i32 } from '../wasm/int.ts';
import type { StagingPoint } from './staging.ts';

/** A round choice: enough rows to repay a trip to JavaScript, and few enough for their operands to stay cached. */
const BATCH_ROWS = 8192;

/**
 * A staging point for calls of JavaScript. Each call takes one pass over the rows, which writes its operands, and one trip to
 * JavaScript, which writes its results.
 */
export function batch(calls: readonly BatchedCall[], needed: Iterable<Column>): StagingPoint {
  return {
    name: `batch:${calls[0].call.operation.name}`,
    isOptional: false,
    isSeldom: (scope) => calls.every(({ call }) => scope.hasRuns([call])),
    rows: BATCH_ROWS,
    needed,
    fields: calls.flatMap(({ columns }) => columns),
    work({ kernel, first, count, forEach }) {
      for (const [at, each] of calls.entries()) {
        forEach(each.call.operation.name, (record, scope) => {
          knowResults(calls.slice(0, at), scope, record);
          writeOperands(each, scope, record);
        });
        callForRecords(kernel, each, first, count);
      }
    },
    resume: (scope, record) => knowResults(calls, scope, record),
  };
}

function knowResults(calls: readonly BatchedCall[], scope: Scope, record: RecordRef): void {
  for (const { call, result } of calls) scope.know(call, record.get(result));
}

function writeOperands({ call, condition, wanted, operands }: BatchedCall, scope: Scope, record: RecordRef): void {
  const { code } = scope.kernel;
  const isReached = wanted ? code.let('wanted', scope.holds(condition)) : i32(1);
  if (wanted) record.set(code, wanted, { native: isReached });
  code.when(isReached, () => {
    for (const [at, column] of operands.entries()) if (column) record.set(code, column, scope.value(call.args[at]));
  });
}
