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
  const valuesIn = (column: Column) => answered.get(column) ?? inputs;
  const valuesOf: (expr: Expr) => readonly Scalar[] = memoised((expr) => {
    const rest = ahead(expr);
    if (rest.kind === 'column') return valuesIn(rest.column);
    return inputs.map((_, row) => evaluate(rest, (column) => valuesIn(column)[row]));
  });
  const ahead: (expr: Expr) => Expr = memoised((expr) => {
    const prebuilt = expr.kind === 'call' && batchedFunctionOf(expr);
    if (!prebuilt) return mapArgs(expr, ahead);
    try {
      const column = { name: prebuilt.name, type: expr.type };
      answered.set(column, callPrebuilt(prebuilt, expr, inputs.length, valuesOf));
      return ref(column);
    } catch (error) {
      // The input that fails may never reach this call.
      if (error instanceof SinterError) return mapArgs(expr, ahead);
      throw error;
    }
  });
  return [...valuesOf(root)];
}
