import { domainOf } from '../../ir/expressions/domain.ts';
import type { Call, Expr } from '../../ir/expressions/expression.ts';
import type { FormatElement } from '../../ir/format.ts';
import { elementOf } from '../abi/record.ts';
import type { Kernel } from '../kernel.ts';
import { convert, type Native, type SqlValue } from '../values/native.ts';
import { SqlVariable } from '../values/variable.ts';
import { anyOf } from '../wasm/int.ts';
import type { Scope } from './scope.ts';

/** Emits the code for a call. Each family of operations has a function that finds the emitter of a call, if it has one. */
export type CallEmitter = (call: Call, scope: Scope) => SqlValue;

/** An operation on operands that are not NULL. */
export type NativeEmitter = (kernel: Kernel, args: Native[], call: Call) => Native;

export const exprElement = (expr: Expr): FormatElement => elementOf(expr.type, domainOf(expr));

/** A variable that can hold any value of the expression. */
export function variableFor(expr: Expr, scope: Scope): SqlVariable {
  return new SqlVariable(scope.kernel.code, expr.kind, exprElement(expr), domainOf(expr).nullable);
}

/**
 * Emits an operation that is NULL if any operand is. One that is `harmless` on any bits runs on whatever lies under
 * a NULL, without a branch; one that can fail, trap or follow a pointer is skipped.
 */
export function strict(
  expr: Expr,
  scope: Scope,
  harmless: boolean,
  compute: (args: Native[]) => Native | SqlValue,
): SqlValue {
  const { code } = scope.kernel;
  const args = expr.args.map((arg) => scope.value(arg));
  const isNull = anyOf(args.map((arg) => arg.isNull));
  const result = (): SqlValue => {
    const value = compute(args.map((arg) => arg.native));
    return 'native' in value ? value : { native: convert(value, exprElement(expr)) };
  };
  if (!isNull) return result();
  if (harmless) return { ...result(), isNull };
  const variable = variableFor(expr, scope);
  variable.isNull?.set(isNull);
  code.when(isNull.not(), () => variable.set(result()));
  return variable;
}

/** The emitter that skips an operation if any operand is NULL. */
export const skippingNulls = (emit: NativeEmitter | undefined): CallEmitter | undefined =>
  emit && ((call, scope) => strict(call, scope, false, (args) => emit(scope.kernel, args, call)));

/** Emits an operation on the operands of a call, which are not NULL unless it accepts that. */
export function withOperands(call: Call, scope: Scope, compute: (args: SqlValue[]) => SqlValue): SqlValue {
  if (call.operation.acceptsNull) return compute(call.args.map((arg) => scope.value(arg)));
  return strict(call, scope, false, (args) => compute(args.map((native) => ({ native }))));
}
