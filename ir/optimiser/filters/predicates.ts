import { canFail } from '../../expressions/domain.ts';
import { sameExpr } from '../../expressions/equality.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn, isVolatile, memoised } from '../../expressions/traverse.ts';

/** The columns that an expression reads. */
export const columnsOf: (expr: Expr) => readonly Column[] = memoised((expr) => [...columnsIn([expr])]);

/** Whether an expression reads any of the columns. */
export const readsAny = (expr: Expr, columns: { has(column: Column): boolean }): boolean =>
  columnsOf(expr).some((column) => columns.has(column));

/** Whether nobody can tell how often, and on which rows, the expression is evaluated. */
export const isHarmless = (expr: Expr): boolean => !canFail(expr) && !isVolatile(expr);

interface PredicateSplit {
  readonly moved: readonly Expr[];
  readonly kept: readonly Expr[];
}

/**
 * Picks the predicates that may run earlier, at a place where only those that `fit` can. Any predicate may be the guard
 * of a later one, as in `d <> 0 AND n / d > 1`, so one that can fail moves only with all those before it, and not at all
 * if the way there passes an operator that `dropsRows`. A volatile one never moves.
 */
export function splitMovable(
  predicates: readonly Expr[],
  fit: (predicate: Expr) => boolean,
  dropsRows = false,
): PredicateSplit {
  const [moved, kept]: Expr[][] = [[], []];
  for (const predicate of predicates) {
    const isGuarded = (dropsRows || kept.length > 0) && canFail(predicate);
    (!isGuarded && !isVolatile(predicate) && fit(predicate) ? moved : kept).push(predicate);
  }
  return { moved, kept };
}

/** Looking further back would take quadratic time. */
const REPEAT_DISTANCE = 32;

/** The predicates, less those that repeat a recent one. */
export function withoutRepeats(predicates: readonly Expr[]): readonly Expr[] {
  const kept: Expr[] = [];
  for (const predicate of predicates) {
    const isRepeat = kept.slice(-REPEAT_DISTANCE).some((earlier) => sameExpr(earlier, predicate));
    if (!isRepeat || isVolatile(predicate)) kept.push(predicate);
  }
  return kept;
}
