import type { Call, Expr } from '../../ir/expressions/expression.ts';
import { columnsIn, isVolatile, memoised } from '../../ir/expressions/traverse.ts';
import { batchedFunctionOf, type PrebuiltFunction } from '../../ir/prebuilt/function.ts';
import { familyOf } from '../../ir/types.ts';
import { type SqlValue, ZERO } from '../values/native.ts';
import { type I32, Int, i32 } from '../wasm/int.ts';
import { plainCallsIn } from './batched-calls.ts';
import { callByEntry } from './entry-results.ts';
import type { Scope } from './scope.ts';
import { exprElement, variableFor } from './strict.ts';

const isCalled = (prebuilt?: PrebuiltFunction): boolean => prebuilt !== undefined && !prebuilt.isInlined;

const callsPrebuilt: (expr: Expr) => boolean = memoised(
  (expr) => (expr.kind === 'call' && isCalled(batchedFunctionOf(expr))) || expr.args.some(callsPrebuilt),
);

type Computation = (scope: Scope) => SqlValue;

/** For an integer, which often is that of the row before. Where it seldom is, the branch is foreseen and costs little. */
function whenChanged(expr: Call, input: Int, isNull: I32, scope: Scope, compute: Computation): SqlValue {
  const { code } = scope.kernel;
  const [isKnown, latest, result] = code.inPrologue(() => {
    const kept = variableFor(expr, scope);
    kept.set({ native: ZERO[exprElement(expr)] });
    return [code.variable('isKnown', i32(0)), code.variable('latest', input.of(0)), kept] as const;
  });
  code.when(input.ne(latest).or(isNull).or(isKnown.not()), () => {
    result.set(compute(scope.inner()));
    latest.set(input);
    isKnown.set(isNull.not());
  });
  return result;
}

/** Computes a costly function of one column only for values that are new, where that is cheap to tell. */
export function unlessRepeated(expr: Expr, scope: Scope, compute: Computation): SqlValue | undefined {
  if (expr.kind !== 'call' || !callsPrebuilt(expr) || isVolatile(expr)) return undefined;
  const outermost = scope.kernel.once(unlessRepeated, () => ({ isOpen: false }));
  const [column, ...others] = outermost.isOpen ? [] : columnsIn([expr]);
  if (!column || others.length > 0 || plainCallsIn([expr]).length > 0) return undefined;
  const whole: Computation = (inner) => {
    outermost.isOpen = true;
    const value = compute(inner);
    outermost.isOpen = false;
    return value;
  };
  const entry = scope.entry(column);
  if (entry) return callByEntry(scope.kernel, expr, entry, (text) => whole(scope.apart().define(column, text)));
  if (familyOf(column.type) !== 'exact' || !scope.has(column)) return undefined;
  const { native, isNull = i32(0) } = scope.column(column);
  return native instanceof Int ? whenChanged(expr, native, isNull, scope, whole) : undefined;
}
