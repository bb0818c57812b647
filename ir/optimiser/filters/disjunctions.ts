import { and, or } from '../../expressions/build.ts';
import { sameExpr } from '../../expressions/equality.ts';
import type { Expr } from '../../expressions/expression.ts';
import { simplify } from '../../expressions/simplify.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { columnsOf, isHarmless } from './predicates.ts';

/** The terms of a condition, where `(a AND b) OR (a AND c)` counts as `a` and `b OR c`. */
export function factoredTerms(condition: Expr): readonly Expr[] {
  return conjuncts(condition).flatMap((term) => (term.kind === 'or' ? factored(term) : [term]));
}

function factored(disjunction: Expr): readonly Expr[] {
  const branches = disjunction.args.map(conjuncts);
  const holds = (terms: readonly Expr[], term: Expr) => terms.some((other) => sameExpr(other, term));
  const common = branches[0].filter((term) => isHarmless(term) && branches.every((branch) => holds(branch, term)));
  if (common.length === 0) return [disjunction];
  const rest = branches.map((branch) => and(branch.filter((term) => !holds(common, term))));
  return [...common, ...conjuncts(simplify(or(rest)))];
}

/** What disjunctions imply about a part of their columns: `(a1 AND b1) OR (a2 AND b2)` implies `a1 OR a2`. */
export function impliedDisjunctions(predicates: readonly Expr[], fits: (term: Expr) => boolean): Expr[] {
  const isUsable = (term: Expr) => fits(term) && isHarmless(term) && columnsOf(term).length > 0;
  return predicates.flatMap((predicate) => {
    if (predicate.kind !== 'or') return [];
    const branches = predicate.args.map((branch) => conjuncts(branch).filter(isUsable));
    return branches.every((terms) => terms.length > 0) ? factoredTerms(simplify(or(branches.map(and)))) : [];
  });
}
