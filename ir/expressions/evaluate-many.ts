import { SinterError } from '../errors.ts';
import { callPrebuilt } from '../prebuilt/call.ts';
import { batchedFunctionOf } from '../prebuilt/function.ts';
import type { Scalar } from '../scalar.ts';
import { ref } from './build.ts';
import { evaluate } from './evaluate.ts';
import type { Column, Expr } from './expression.ts';
import { mapArgs, memoised } from './traverse.ts';

/** What an expression of one column gives for each of some inputs. A prebuilt function is called once for them all. */
export function evaluateMany(root: Expr, inputs: readonly Scalar[]): Scalar[] {
  const answered = new Map<Column, Scalar[]>();
  let row = 0;
  const read = (column: Column) => (answered.get(column) ?? inputs)[row];
  const valueAt = (expr: Expr, at: number) => {
    row = at;
    return evaluate(expr, read);
  };
  const ahead: (expr: Expr) => Expr = memoised((original) => {
    const expr = mapArgs(original, ahead);
    const prebuilt = original.kind === 'call' && batchedFunctionOf(original);
    if (!prebuilt) return expr;
    try {
      const column = { name: prebuilt.name, type: expr.type };
      answered.set(
        column,
        callPrebuilt(prebuilt, original, inputs.length, (at, each) => valueAt(expr.args[at], each)),
      );
      return ref(column);
    } catch (error) {
      // The input that fails may never reach this call.
      if (error instanceof SinterError) return expr;
      throw error;
    }
  });
  const rest = ahead(root);
  return inputs.map((_, at) => valueAt(rest, at));
}
