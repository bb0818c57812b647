import { domainOf } from '../../ir/expressions/domain.ts';
import type { Call, Column, Expr } from '../../ir/expressions/expression.ts';
import { isConstant } from '../../ir/expressions/traverse.ts';
import { BOOLEAN } from '../../ir/types.ts';

/** The fields of a record through which generated code has JavaScript make a call. */
export interface CallFields {
  readonly call: Call;
  /** A constant has no field. */
  readonly operands: readonly (Column | undefined)[];
  readonly result: Column;
  /** Says whether to make the call for this record. Without it, the call is made for all. */
  readonly wanted: Column | undefined;
  readonly columns: readonly Column[];
}

export function callFieldsOf(call: Call, isConditional: boolean): CallFields {
  const columnFor = (expr: Expr): Column => ({ name: call.operation.name, type: expr.type, domain: domainOf(expr) });
  const operands = call.args.map((arg) => (isConstant(arg) ? undefined : columnFor(arg)));
  const result = columnFor(call);
  const wanted = isConditional
    ? { name: 'wanted', type: BOOLEAN, domain: { nullable: false, range: { min: 0n, max: 1n } } }
    : undefined;
  const columns = [...operands, result, wanted].filter((column) => column !== undefined);
  return { call, operands, result, wanted, columns };
}
