import { ref } from '../../../ir/expressions/build.ts';
import type { Call, Expr } from '../../../ir/expressions/expression.ts';
import { memoised } from '../../../ir/expressions/traverse.ts';
import { isNested } from '../../../ir/types.ts';
import { convert, ZERO } from '../../values/native.ts';
import { i32 } from '../../wasm/int.ts';
import { callForRow } from '../host-call.ts';
import { type CallEmitter, exprElement, variableFor, withOperands } from '../strict.ts';

/** A loop that builds a list keeps state in memory, so it cannot be left half way. */
const mayKeepState: (expr: Expr) => boolean = memoised(
  (expr) =>
    (expr.kind === 'call' && (expr.operation.routine !== undefined || isNested(expr.type))) ||
    expr.args.some(mayKeepState),
);

/**
 * Emits the formula of a `try` in place. Where it would fail, it jumps to NULL instead. Where it would call JavaScript,
 * whose errors cannot be caught here, JavaScript gets the whole attempt for that row.
 */
export function attemptEmitter(call: Call, hasCode: (formula: Expr) => boolean): CallEmitter | undefined {
  const { attempt } = call.operation;
  if (!attempt || mayKeepState(attempt.formula) || !hasCode(attempt.formula)) return undefined;
  return (_, scope) =>
    withOperands(call, scope, (args) => {
      const { kernel } = scope;
      const { code, attempt: outer } = kernel;
      const result = variableFor(call, scope);
      const inner = scope.apart();
      for (const [at, column] of attempt.columns.entries())
        inner.define(column, { ...args[at], native: convert(args[at].native, exprElement(ref(column))) });
      code.block('tried', (done) => {
        code.block('failed', (failed) => {
          code.block('unsure', (unsure) => {
            kernel.attempt = { failed, unsure };
            result.set(inner.value(attempt.formula));
            kernel.attempt = outer;
            done.jump();
          });
          result.set(callForRow(kernel, call, args));
          done.jump();
        });
        result.set({ native: ZERO[exprElement(call)], isNull: i32(1) });
      });
      return result;
    });
}
