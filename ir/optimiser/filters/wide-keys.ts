import { canFail } from '../../expressions/domain.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, MULTIPLY, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { mapArgs } from '../../expressions/traverse.ts';
import { decimal, MAX_DECIMAL_DIGITS } from '../../types.ts';
import { columnsOf } from './predicates.ts';

const WIDEST = decimal(MAX_DECIMAL_DIGITS, 0);

const isEquality = (term: Expr): boolean =>
  term.kind === 'compare' && term.operator === '=' && term.args.every((arg) => columnsOf(arg).length > 0);

/**
 * A term that can fail waits for those before it, so `a.k = b.k AND a.n = b.n + 1` would be a join on `k` alone. Exact
 * operands compare as integers whatever their types, so the sum is made in one that it cannot overflow, and is a key too.
 */
export function withWideKeys(terms: readonly Expr[]): readonly Expr[] {
  if (terms.filter(isEquality).length < 2) return terms;
  return terms.map((term) => {
    const wide = isEquality(term) && canFail(term) ? mapArgs(term, widened) : term;
    return canFail(wide) ? term : wide;
  });
}

function widened(expr: Expr): Expr {
  const isArithmetic = expr.kind === 'call' && [ADD, SUBTRACT, MULTIPLY].includes(expr.operation);
  return isArithmetic && canFail(expr) ? { ...mapArgs(expr, widened), type: WIDEST } : expr;
}
