import { caseOf, FALSE, isNull, not, or, TRUE } from './build.ts';
import type { Expr } from './expression.ts';
import { memoised } from './traverse.ts';

/** One operand of a lazy node: where `stops` is true the node goes no further, but to evaluate `chosen`. */
interface Turn {
  readonly operand: Expr;
  readonly stops: Expr;
  readonly chosen?: Expr;
}

function turnsOf({ kind, args }: Expr): Turn[] | undefined {
  if (kind === 'or') return args.map((operand) => ({ operand, stops: operand }));
  if (kind === 'and') return args.map((operand) => ({ operand, stops: not(operand) }));
  if (kind === 'coalesce') return args.map((operand) => ({ operand, stops: not(isNull(operand)) }));
  if (kind !== 'case') return undefined;
  return args.flatMap((operand, at) => (at % 2 === 0 ? [{ operand, stops: operand, chosen: args[at + 1] }] : []));
}

const either = (conditions: readonly Expr[]): Expr => (conditions.includes(TRUE) ? TRUE : or(conditions));

/**
 * The condition under which evaluating the roots evaluates `target`. It evaluates only what they would on the way
 * there. For `f(x)` in `CASE WHEN a THEN 0 ELSE f(x) END` it is `CASE WHEN a THEN false ELSE true END`.
 */
export function whenReached(roots: readonly Expr[], target: Expr): Expr {
  const reaches: (expr: Expr) => Expr = memoised((expr) => {
    if (expr === target) return TRUE;
    const viaTurn = (later: Expr, { operand, stops, chosen }: Turn): Expr => {
      const ifStopped = chosen ? reaches(chosen) : FALSE;
      return either([reaches(operand), ifStopped === later ? later : caseOf([[stops, ifStopped]], later)]);
    };
    return turnsOf(expr)?.reduceRight(viaTurn, FALSE) ?? either(expr.args.map(reaches));
  });
  return either(roots.map(reaches));
}
