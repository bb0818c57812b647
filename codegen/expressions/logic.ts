import { canFail, domainOf } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { EXACT_ARITHMETIC } from '../../ir/expressions/primitives/exact.ts';
import { memoised } from '../../ir/expressions/traverse.ts';
import { familyOf } from '../../ir/types.ts';
import { asI32, convert, mapParts, partsOf, type SqlValue } from '../values/native.ts';
import { allOf, type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import type { Scope } from './scope.ts';
import { exprElement, variableFor } from './strict.ts';

/** Past this many nodes, computing what may not be needed costs more than a mispredicted branch. */
const EAGER_NODES = 24;

const weight: (expr: Expr) => number = memoised((expr) => {
  const isSlow = familyOf(expr.type) === 'text' || (expr.kind === 'call' && !EXACT_ARITHMETIC.has(expr.operation));
  return isSlow || canFail(expr) ? Infinity : expr.args.reduce((sum, arg) => sum + weight(arg), 1);
});

/** Whether the expression is safe and cheap enough to compute even for rows that do not need it. */
export const isEager = (expr: Expr): boolean => weight(expr) <= EAGER_NODES;

/** Whether a truth value is this one, and so not NULL. */
export const has = ({ native, isNull }: SqlValue, truth: boolean): I32 =>
  allOf([truth ? asI32(native).ne(0) : asI32(native).not(), isNull?.not()]);

/** Whether a condition is true. Telling false from NULL is extra work, which a filter does not need. */
export function emitIsTrue(condition: Expr, scope: Scope): I32 {
  // A `try` gives NULL if a term after a NULL fails, so it cannot stop there.
  const tellsNull = scope.kernel.attempt !== undefined && domainOf(condition).nullable;
  if (tellsNull || (condition.kind !== 'and' && condition.kind !== 'or')) {
    const value = scope.value(condition);
    return value.isNull ? has(value, true) : asI32(value.native);
  }
  const isAnd = condition.kind === 'and';
  const result = scope.kernel.code.variable(condition.kind, i32(Number(isAnd)));
  inOrder(condition, scope, isAnd ? result.not() : result, (term, inner) => {
    const holds = inner.holds(term);
    result.set(isAnd ? result.and(holds) : result.or(holds));
  });
  return result;
}

/** Visits the operands from left to right, and leaves before a costly one if the result is `settled`. */
function inOrder(expr: Expr, scope: Scope, settled: I32, visit: (operand: Expr, scope: Scope) => void): void {
  const [first, ...rest] = expr.args;
  visit(first, scope);
  const inner = isEager(expr) ? scope : scope.inner();
  scope.kernel.code.block(expr.kind, (done) => {
    for (const operand of rest) {
      if (inner !== scope) done.jumpIf(settled);
      visit(operand, inner);
    }
  });
}

/** AND and OR in three-valued logic. */
export function emitConnective(expr: Expr, scope: Scope): SqlValue {
  if (!domainOf(expr).nullable) return { native: emitIsTrue(expr, scope) };
  const { code } = scope.kernel;
  const decisive = expr.kind === 'or';
  const settled = code.variable('settled', i32(0));
  const unknown = code.variable('unknown', i32(0));
  inOrder(expr, scope, settled, (operand, inner) => {
    const value = inner.value(operand);
    settled.set(settled.or(has(value, decisive)));
    if (value.isNull) unknown.set(unknown.or(value.isNull));
  });
  return { native: decisive ? settled : settled.not(), isNull: unknown.and(settled.not()) };
}

export function emitCoalesce(expr: Expr, scope: Scope): SqlValue {
  const result = variableFor(expr, scope);
  const inner = scope.inner();
  scope.kernel.code.block('coalesce', (done) => {
    for (const operand of expr.args) {
      const value = inner.value(operand);
      result.set(value);
      done.jumpIf(value.isNull?.not() ?? i32(1));
    }
  });
  return result;
}

export function emitCase(expr: Expr, scope: Scope): SqlValue {
  const { args } = expr;
  const { code } = scope.kernel;
  const otherwise = args[args.length - 1];
  const branches = Array.from({ length: args.length >> 1 }, (_, at) => ({
    when: args[2 * at],
    value: args[2 * at + 1],
  }));
  if (isEager(expr)) {
    return branches.reduceRight(
      (rest, { when, value }) => selectValue(code.let('when', scope.holds(when)), scope.value(value), rest, expr),
      scope.value(otherwise),
    );
  }
  const result = variableFor(expr, scope);
  const inner = scope.inner();
  code.block('case', (done) => {
    for (const { when, value } of branches) {
      code.when(inner.holds(when), () => {
        result.set(inner.inner().value(value));
        done.jump();
      });
    }
    result.set(inner.value(otherwise));
  });
  return result;
}

function selectValue(condition: I32, a: SqlValue, b: SqlValue, expr: Expr): SqlValue {
  const others = partsOf(convert(b.native, exprElement(expr)));
  return {
    native: mapParts(convert(a.native, exprElement(expr)), (part, at) =>
      select(condition, part, others[at] as typeof part),
    ),
    isNull: (a.isNull || b.isNull) && select(condition, a.isNull ?? i32(0), b.isNull ?? i32(0)),
  };
}
