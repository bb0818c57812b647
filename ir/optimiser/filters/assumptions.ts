import { literal } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { simplify } from '../../expressions/simplify.ts';
import { mapArgs, memoised, resultsOf } from '../../expressions/traverse.ts';
import type { Scalar } from '../../scalar.ts';
import { readsAny } from './predicates.ts';

/** What is left of an expression if all the given columns hold one value. */
export function assuming(expr: Expr, columns: ReadonlySet<Column>, value: Scalar): Expr {
  const replace: (node: Expr) => Expr = memoised((node) =>
    node.kind === 'column' && columns.has(node.column) ? literal(node.type, value) : mapArgs(node, replace),
  );
  return simplify(replace(expr));
}

/** Whether some predicate drops every row in which all the given columns hold this value. */
export function rejects(predicates: readonly Expr[], columns: ReadonlySet<Column>, value: Scalar): boolean {
  return predicates.some((predicate) => readsAny(predicate, columns) && !canBe(assuming(predicate, columns, value), 1));
}

/** False only if the condition never has this truth value. */
function canBe(condition: Expr, truth: number): boolean {
  const { args } = condition;
  const possible = (arg: Expr) => canBe(arg, truth);
  switch (condition.kind) {
    case 'literal':
      return condition.value === truth;
    case 'not':
      return canBe(args[0], 1 - truth);
    case 'and':
      return truth ? args.every(possible) : args.some(possible);
    case 'or':
      return truth ? args.some(possible) : args.every(possible);
    case 'case':
      return resultsOf(condition).some(possible);
    default:
      return true;
  }
}
